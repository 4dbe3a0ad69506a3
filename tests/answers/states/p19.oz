local Xs Ys Z in
   Xs = 4|Ys
   case Xs of H|T then
      Z = H * H
      T = Z|nil
   else
      Z = 0
   end
   {Browse Xs}
end
