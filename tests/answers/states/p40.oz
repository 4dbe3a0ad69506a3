local X in
   local N in
      local L in
         N = nil
         L = X|N
         case L of N|T then N = false else skip end
         if X then {Browse L} else {Browse N} end
      end
   end
end
