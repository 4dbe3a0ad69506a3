% Translate into the kernel language.
declare
proc {Split Xs P ?Yes ?No}
   case Xs
   of nil then Yes = nil No = nil
   [] X|Xr then Y N in
      if {P X} then Yes = X|Y No = N else Yes = Y No = X|N end
      {Split Xr P Y N}
   end
end
fun {Outside Xs Lo Hi}
   {Split Xs fun {$ X} X < Lo orelse X > Hi end $ _}
end
{Browse {Outside [1 3 5 7 9] 3 7}}
