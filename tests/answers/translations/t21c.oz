% Taller 1, punto 3
declare
proc {Power X N ?Res}
   local C1 in
      C1 = N == 0
      if C1 then Res = 1
      else
         local M C2 in
            M = N mod 2
            C2 = M == 0
            if C2 then
               local X2 N2 in
                  X2 = X * X
                  N2 = N div 2
                  {Power X N2 Res}
               end
            else
               local N1 Aux in
                  N1 = N - 1
                  {Power X N1 Aux}
                  Res = X * Aux
               end
            end
         end
      end
   end
end

local R in {Power 7 1 R} {Browse R} end
