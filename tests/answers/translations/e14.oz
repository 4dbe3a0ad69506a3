declare
fun {Append Xs Ys}
   case Xs of nil then Ys
   [] X|Xr then X|{Append Xr Ys}
   end
end
fun {Enroll S Course}
   case S of student(id:id(name:N year:Y) courses:Cs) then
      student(id:id(name:N year:Y+1) courses:{Append Cs [Course]})
   end
end
{Browse {Enroll student(id:id(name:ana year:1) courses:[oz]) java}}
