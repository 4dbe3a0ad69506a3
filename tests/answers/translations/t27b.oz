declare
proc {Eval E R}
   case E of num(N) then R = N
   else
      case E of minus(A B) then
         local R1 R2 in
            {Eval A R1}
            {Eval B R2}
            R = R1 - R2
         end
      else
         local Err in Err = illFormed(E) raise Err end end
      end
   end
end
proc {SafeEval E R}
   try
      local V in
         R = ok(V)    % on crée le record puis on fait l'appel
         {Eval E V}
      end
   catch Y then
      case Y of illFormed(X) then R = bad(X) else raise Y end end
   end
end
{Browse {SafeEval minus(num(7) num(2))}}
{Browse {SafeEval minus(num(7) oops)}}
