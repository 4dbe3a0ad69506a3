declare Append Enroll in
Append = proc {$ Xs Ys ?Zs}
   case Xs of nil then Zs = Ys
   else
      case Xs of X|Xr then
         local Zr in Zs = X|Zr {Append Xr Ys Zr} end
      end
   end
end
Enroll = proc {$ S Course ?R}
   case S of student(id:Id courses:Cs) then
      case Id of id(name:N year:Y) then
         local NewId NewCs One Y1 Nil Single in
            One = 1
            Y1 = Y + One
            NewId = id(name:N year:Y1)
            Nil = nil
            Single = Course|Nil
            R = student(id:NewId courses:NewCs)
            {Append Cs Single NewCs}
         end
      end
   end
end
% records are built from the inside out
local Name Year Id C1 Nil Cs S C2 Out in
   Name = ana
   Year = 1
   Id = id(name:Name year:Year)
   C1 = oz
   Nil = nil
   Cs = C1|Nil
   S = student(id:Id courses:Cs)
   C2 = java
   {Enroll S C2 Out}
   {Browse Out}
end
