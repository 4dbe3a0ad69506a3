local H in
   local T in
      local R in
         H = 6
         T = node(val:H)
         case T of leaf(val:W) then
            R = W
         else
            R = H + H
         end
      end
   end
end
