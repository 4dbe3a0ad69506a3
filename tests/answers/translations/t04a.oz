% Homework 2, problem 4
declare Eval in
Eval = proc {$ E ?V}
   case E of num(1:N) then V = N
   else
      case E of plus(1:A 2:B) then
         local VA VB in {Eval A VA} {Eval B VB} V = VA + VB end
      else
         case E of minus(1:A 2:B) then
            local VA VB in {Eval A VA} {Eval B VB} V = VA - VB end
         else
            case E of neg(1:A) then
               local Z VA in Z = 0 {Eval A VA} V = Z - VA end
            else
               local Exc in
                  Exc = illFormed(1:E)
                  raise Exc end
               end
            end
         end
      end
   end
end
{Browse {Eval plus(num(1) neg(num(4)))}}
try {Browse {Eval foo}} catch illFormed(X) then {Browse bad(X)} end
