declare MergeK in
MergeK = proc {$ Xs Ys R}
   local Paire in
      Paire = '#'(1:Xs 2:Ys)
      case Paire of '#'(1:G 2:D) then
         case G of nil then R = D
         else
            case D of nil then R = G
            else
               case G of '|'(1:X 2:Xr) then
                  case D of '|'(1:Y 2:Yr) then
                     local Test in
                        Test = (X > Y)
                        if Test then
                           local Suite in R = '|'(1:Y 2:Suite) {MergeK G Yr Suite} end
                        else
                           local Suite in R = '|'(1:X 2:Suite) {MergeK Xr D Suite} end
                        end
                     end
                  end
               end
            end
         end
      end
   end
end
{Browse {MergeK [1 3] [2 3 4]}} % [1 2 3 3 4]
