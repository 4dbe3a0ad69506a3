declare Merge in
Merge = proc {$ Xs Ys R}
   case Xs of nil then R = Ys
   else
      case Ys of nil then R = Ys
      else
         case Xs of H1|T1 then
            case Ys of H2|T2 then
               local Mindre Rest in
                  Mindre = H1 =< H2
                  % velg det minste elementet
                  if Mindre then R = H1|Rest {Merge T1 Ys Rest}
                  else R = H2|Rest {Merge Xs T2 Rest}
                  end
               end
            end
         end
      end
   end
end
{Browse {Merge [1 3] [2 4]}}
