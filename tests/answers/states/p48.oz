local V in
   local P in
      P = leaf(V)
      case P of node(W) then V = 1 else V = 0 end
      {Browse P}
   end
end
