declare Member InRange in
Member = proc {$ X Xs R}
   local N C1 H C2 in
      N = nil
      C1 = Xs \= N
      H = Xs.1
      C2 = H == X
      if C1 then
         if C2 then R = true
         else local T in T = Xs.2 {Member X T R} end
         end
      else R = false
      end
   end
end
InRange = proc {$ X Lo Hi R}
   local C in
      C = X >= Lo
      if C then R = X =< Hi else R = false end
   end
end
{Browse {Member 3 [1 2 3]}}
