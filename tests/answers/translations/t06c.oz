local Fib X Y in
   Fib = proc {$ N R}
      case N of 0 then R = 0
      else case N of 1 then R = 1
           else
              local R1 R2 in
                 {Fib N-1 R1}
                 {Fib N-2 R2}
                 R = R1 + R2
              end
           end
      end
   end
   X = 10
   {Fib X Y}
   {Browse Y}
end
