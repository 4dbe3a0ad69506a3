declare Gen SumList Total in
Gen = proc {$ I N R}
   local B U I1 T in
      B = I > N
      if B then R = nil
      else U = 1 I1 = I + U R = I|T {Gen I1 N T}
      end
   end
end
SumList = proc {$ Xs A R}
   case Xs of X|Xr then local S in S = A + X {SumList Xr S R} end
   else R = A end
end
Total = proc {$ N R}
   local Flux U Z in
      U = 1
      Z = 0
      Flux = thread {Gen U N} end
      {SumList Flux Z R}
   end
end
local N R in N = 10 {Total N R} {Browse R} end
