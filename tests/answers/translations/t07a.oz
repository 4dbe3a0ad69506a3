declare Member InRange in
% A andthen B  <=>  if A then B else false end
% A orelse B   <=>  if A then true else B end
Member = proc {$ X Xs ?R}
   local Nil B1 in
      Nil = nil
      B1 = Xs \= Nil
      if B1 then
         local H B2 in
            H = Xs.1
            B2 = H == X
            if B2 then R = true
            else
               local T in T = Xs.2 {Member X T R} end
            end
         end
      else R = false
      end
   end
end
InRange = proc {$ X Lo Hi ?R}
   local B in
      B = X >= Lo
      if B then R = X =< Hi else R = false end
   end
end
{Browse [{Member 2 [1 2]} {Member a nil} {InRange 5 1 5}]}
