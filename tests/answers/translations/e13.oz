declare
fun {Gen I N}
   if I>N then nil else I|{Gen I+1 N} end
end
fun {SumList Xs A}
   case Xs of X|Xr then {SumList Xr A+X} else A end
end
fun {Total N}
   {SumList thread {Gen 1 N} end 0}
end
{Browse {Total 10}}
