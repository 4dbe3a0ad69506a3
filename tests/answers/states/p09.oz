local Xs A N R in
   A = 9
   N = nil
   Xs = A|N
   case Xs of H|T then
      case T of H2|T2 then R = T2
      else R = last(H) end
   else
      R = empty
   end
   {Show R}
end
