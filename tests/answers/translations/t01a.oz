% LINFO1104 - TP3, exercice 1
declare Sum in
Sum = proc {$ N ?R}
         local Zero in
            local B in
               Zero = 0
               B = (N == Zero)
               if B then R = 0
               else
                  local Un N1 R1 in
                     Un = 1
                     N1 = N - Un
                     {Sum N1 R1}   % pas récursif terminal !
                     R = N + R1
                  end
               end
            end
         end
      end

{Browse {Sum 10}}  % affiche 55
{Browse {Sum 0}}
