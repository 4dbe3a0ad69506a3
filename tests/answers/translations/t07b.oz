local Member InRange in
   Member = proc {$ E L Rep}
      local Vide EstVide in
         Vide = nil
         EstVide = (L == Vide)
         if EstVide then Rep = false
         else
            local Tete Diff Queue in
               Tete = L.1
               Diff = (Tete \= E)
               if Diff then
                  Queue = L.2
                  {Member E Queue Rep}
               else Rep = true
               end
            end
         end
      end
   end
   InRange = proc {$ X Lo Hi Rep}
      local TropPetit in
         TropPetit = (X < Lo)
         if TropPetit then Rep = false else Rep = (X =< Hi) end
      end
   end
   {Browse {Member c [a b c]}}
   {Browse {InRange 0 1 9}}
end
