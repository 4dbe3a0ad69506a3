local X in
   local Y in
      local P in
         P = pair(X Y)
         X = 2
         case P of pair(Y X) then X = Y + Y else skip end
         {Browse P}
      end
   end
end
