% Exceptions (section 2.7). The kernel catch only takes an identifier.
declare Eval SafeEval in
Eval = proc {$ E ?V}
   case E of num(N) then V = N
   else
      case E of minus(A B) then
         local VA VB in
            {Eval A VA}
            {Eval B VB}
            V = VA - VB
         end
      else
         local Exc in
            Exc = illFormed(E)
            raise Exc end
         end
      end
   end
end
SafeEval = proc {$ E ?R}
   try
      local V in
         {Eval E V}
         R = ok(V)
      end
   catch Exc then
      case Exc of illFormed(X) then R = bad(X)
      else raise Exc end
      end
   end
end

{Browse {SafeEval minus(num(7) num(2))}}
{Browse {SafeEval minus(num(7) oops)}}
