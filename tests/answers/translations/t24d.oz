declare
proc {Merge Xs Ys ?R}
   case Xs of nil then R = Ys
   else
      case Ys of nil then R = Xs
      else
         case Xs of X|Xr then
            case Ys of Y|Yr then
               local Rest in
                  if X =< Y then
                     R = X|Rest
                     {Merge Xr Ys Rest}
                  else
                     R = Y|Rest
                     {Merge Xr Yr Rest}
                  end
               end
            end
         end
      end
   end
end
% the recursive call comes last, so this is tail recursive
{Browse {Merge [1 4] [2 3]}}
