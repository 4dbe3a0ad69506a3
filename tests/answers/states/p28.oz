local V in
   local T in
      local R in
         T = leaf(V)
         case T of node(L M) then R = L else R = empty end
         V = 12
         {Browse R}
      end
   end
end
