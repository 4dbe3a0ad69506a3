% Punto 6: excepciones
declare
proc {Eval E ?R}
   case E of num(N) then R = N
   else
      case E of minus(A B) then
         R = {Eval A} - {Eval B}
      else
         local Error in
            Error = illFormed(E)
            raise Error end
         end
      end
   end
end
proc {SafeEval E ?R}
   local Valor in
      try
         {Eval E Valor}
         R = ok(Valor)
      catch Ex then
         case Ex of illFormed(X) then R = bad(X)
         else raise Ex end
         end
      end
   end
end
local R1 R2 in
   {SafeEval minus(num(7) num(2)) R1}
   {Browse R1}
   {SafeEval minus(num(7) oops) R2}
   {Browse R2}
end
