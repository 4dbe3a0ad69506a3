declare Merge in
proc {Merge Xs Ys R}
   local Pair in
      Pair = '#'(Xs Ys)
      case Pair of '#'(A B) then
         case A of nil then R = Ys
         else
            case B of nil then R = Xs
            else
               case A of '|'(X Xr) then
                  case B of '|'(Y Yr) then
                     local Leq in
                        Leq = X =< Y
                        if Leq then
                           local T1 in R = '|'(X T1) {Merge Xr Ys T1} end
                        else
                           local T2 in R = '|'(Y T2) {Merge Xs Yr T2} end
                        end
                     end
                  end
               end
            end
         end
      end
   end
end

% tests
{Browse {Merge [1 4] [2 3]}}
% {Browse {Merge nil [2 3]}}
