% Pas besoin de construire le tuple Xs#Ys, on teste une liste puis l'autre
local Merge in
   Merge = proc {$ Xs Ys ?Zs}
      case Xs of nil then Zs = Ys
      else
         case Ys of nil then Zs = Xs
         else
            case Xs of X|Xr then
               case Ys of Y|Yr then
                  local B Zr in
                     B = (X =< Y)
                     if B then
                        Zs = X|Zr
                        {Merge Xr Ys Zr}
                     else
                        Zs = Y|Zr
                        {Merge Xs Yr Zr}
                     end
                  end
               end
            end
         end
      end
   end
   local Un Deux Trois Quatre Nil A1 A2 B1 B2 Res in
      Un = 1 Deux = 2 Trois = 3 Quatre = 4 Nil = nil
      A2 = Quatre|Nil
      A1 = Un|A2
      B2 = Trois|Nil
      B1 = Deux|B2
      {Merge A1 B1 Res}
      {Browse Res}
   end
end
