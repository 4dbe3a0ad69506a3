declare CountDown K in
CountDown = proc {$ N}
   local C B in
      C = 0
      B = N > C
      if B then
         local U N1 in
            U = 1
            N1 = N - U
            {CountDown N1}
            {Browse N}
         end
      else skip
      end
   end
end
K = 3
{CountDown K}
