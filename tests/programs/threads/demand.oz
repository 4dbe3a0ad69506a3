% Who asks for each element, who supplies it, and how many were made?
declare
proc {Generate N Xs}
   case Xs of X|Xr then X=N*N {Generate N+1 Xr} else skip end
end
fun {Sum ?Xs A Limit}
   if Limit>0 then X|Xr=Xs in {Sum Xr A+X Limit-1} else Xs=nil A end
end
local Squares S in
   thread {Generate 1 Squares} end
   thread S={Sum Squares 0 4} end
   {Browse S}
end
