local K Scale R in
   K = 10
   Scale = proc {$ N ?M} M = N * K end
   local K in
      K = 3
      {Scale K R}
   end
   {Browse R}
end
