local B in
   local R in
      B = true
      local B in
         if B then R = yes else R = no end
         B = false
      end
      {Browse R}
   end
end
