local H in
   local T in
      local L in
         H = 7
         T = nil
         L = cons(head:H tail:T)
         case L of cons(head:T tail:U) then
            {Browse T}
         else
            {Browse L}
         end
      end
   end
end
