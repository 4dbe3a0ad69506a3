declare
fun {Eval E}
   case E
   of num(N) then N
   [] plus(A B) then {Eval A}+{Eval B}
   [] minus(A B) then {Eval A}-{Eval B}
   [] neg(A) then 0-{Eval A}
   else raise illFormed(E) end
   end
end
