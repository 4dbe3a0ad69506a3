local Append Enroll in
   Append = proc {$ Xs Ys R}
      case Xs of nil then R = Ys
      else case Xs of X|Xr then
              local Hale in R = X|Hale {Append Xr Ys Hale} end
           end
      end
   end
   Enroll = proc {$ S Fag R}
      case S of student(courses:Cs id:I) then
         case I of id(name:Navn year:Aar) then
            local En NesteAar NyId in
               En = 1
               NesteAar = Aar + En
               NyId = id(name:Navn year:NesteAar)
               R = student(id:NyId courses:{Append Cs [Fag]})
            end
         end
      end
   end
   {Browse {Enroll student(id:id(name:ana year:1) courses:[oz]) java}}
end
