local Area Box Lo Hi A B C D T1 T2 T3 T4 in
   proc {Area Arg Res}
      local W H in
         case Arg of rect(high:P2 low:P1) then
            case P1 of point(x:X1 y:Y1) then
               case P2 of point(x:X2 y:Y2) then
                  H = Y2 - Y1
                  W = X2 - X1
                  Res = W * H
               end
            end
         end
      end
   end
   /* single assignment: the fields can be bound afterwards */
   Box = rect(low:Lo high:Hi)
   Lo = point(x:A y:B)
   Hi = point(x:C y:D)
   A = 1  B = 2  C = 4  D = 8
   T1 = result(area:T2 corner:T4)
   {Area Box T2}
   T3 = Box.high
   T4 = T3.x
   {Browse T1}
end
