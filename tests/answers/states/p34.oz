local N in
   local M in
      local C in
         N = 7
         M = 10
         C = N > M
         if C then {Browse N} else {Browse M} end
      end
   end
end
