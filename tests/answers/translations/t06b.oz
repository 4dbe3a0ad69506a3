% Kernel patterns are records, so I compare the numbers with ==
declare Fib in
Fib = proc {$ N R}
   local Zero IsZero in
      Zero = 0
      IsZero = N == Zero
      if IsZero then R = Zero
      else
         local One IsOne in
            One = 1
            IsOne = N == One
            if IsOne then R = One
            else
               local A B FA FB in
                  A = N - One
                  B = A - One
                  {Fib A FA}
                  {Fib B FB}
                  R = FA + FB
               end
            end
         end
      end
   end
end
local Arg Ans in Arg = 10 {Fib Arg Ans} {Browse Ans} end
