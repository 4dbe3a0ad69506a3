% Translate into the kernel language.
declare
fun {Eval E}
   case E
   of num(N) then N
   [] minus(A B) then {Eval A} - {Eval B}
   else raise illFormed(E) end
   end
end
fun {SafeEval E}
   try ok({Eval E})
   catch illFormed(X) then bad(X)
   end
end
{Browse {SafeEval minus(num(7) num(2))}}
{Browse {SafeEval minus(num(7) oops)}}
