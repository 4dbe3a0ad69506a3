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

declare Eval2
Eval2 = proc {$ Expr Out}
   case Expr of num(K) then Out = K
   else case Expr of neg(Sub) then
      local Zero S in
         Zero = 0
         {Eval2 Sub S}
         {Number.'-' Zero S Out}
      end
   else case Expr of plus(Lhs Rhs) then
      local L R in
         {Eval2 Lhs L}
         {Eval2 Rhs R}
         {Number.'+' L R Out}
      end
   else case Expr of minus(Lhs Rhs) then
      local L R in
         {Eval2 Lhs L}
         {Eval2 Rhs R}
         {Number.'-' L R Out}
      end
   else
      local Err in Err = illFormed(Expr) raise Err end end
   end end end end
end

{Show {Eval minus(num(9) num(2))}#{Eval2 minus(num(9) num(2))}}
