declare Gen SumList Total in
Gen = proc {$ I N ?S}
   local Done in
      Done = I > N
      if Done then S = nil
      else
         local One J Sr in
            S = I|Sr
            One = 1
            J = I + One
            {Gen J N Sr}
         end
      end
   end
end
SumList = proc {$ Xs A ?R}
   case Xs of X|Xr then
      local A1 in A1 = A + X {SumList Xr A1 R} end
   else R = A
   end
end
Total = proc {$ N ?R}
   local Stream Zero in
      thread   % producer
         local One in One = 1 {Gen One N Stream} end
      end
      Zero = 0
      {SumList Stream Zero R}
   end
end
local Ten T in Ten = 10 {Total Ten T} {Browse T} end
