declare Append Enroll in
Append = proc {$ A B R}
   case A of nil then R = B
   else case A of H|T then
           local R2 in R = H|R2 {Append T B R2} end
        end
   end
end
Enroll = proc {$ S Course R}
   case S of student(id:id(name:N year:Y) courses:Cs) then
      local Un Annee Fin L Cours in
         Un = 1
         Annee = Y + Un
         Fin = nil
         L = Course|Fin
         {Append Cs L Cours}
         R = student(id:id(name:N year:Annee) courses:Cours)
      end
   end
end
{Browse {Enroll student(id:id(name:ana year:1) courses:[oz]) java}}
