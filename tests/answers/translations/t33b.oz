declare
proc {Split Xs P ?Oui ?Non}
   case Xs of nil then Oui = nil Non = nil
   else
      case Xs of X|Xr then
         local O N B in
            {P X B}
            if B then Oui = X|O Non = N
            else Oui = O Non = X|N
            end
            {Split Xr P O N}
         end
      end
   end
end
proc {Outside Xs Lo Hi ?R}
   local Poubelle in   % remplace le _
      {Split Xs proc {$ X ?B} B = (X < Lo orelse X > Hi) end R Poubelle}
   end
end
{Browse {Outside [1 3 5 7 9] 3 7}}
