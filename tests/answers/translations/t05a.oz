% as in CTM section 2.6: test Xs first, then Ys
declare Merge in
Merge = proc {$ Xs Ys ?Zs}
   case Xs of nil then Zs = Ys
   else
      case Ys of nil then Zs = Xs
      else
         case Xs of X|Xr then
            case Ys of Y|Yr then
               local B Zr in
                  B = X =< Y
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
{Browse {Merge [1 4 7] [2 3 9]}}
