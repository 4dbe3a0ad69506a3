declare Eval in
Eval = proc {$ E R}
   case E
   of num(N) then R = N
   [] plus(A B) then
      local X Y in {Eval A X} {Eval B Y} R = X + Y end
   [] minus(A B) then
      local X Y in {Eval A X} {Eval B Y} R = Y - X end
   [] neg(A) then
      local X Y in X = 0 {Eval A Y} R = X - Y end
   else
      local X in X = illFormed(E) raise X end end
   end
end
{Browse {Eval plus(num(2) num(3))}}
