local P X R in
   X = 3
   P = point(x:X y:8)
   case P of point(x:A y:X) then
      R = X - A
   else
      R = 0
   end
   {Browse R}
end
