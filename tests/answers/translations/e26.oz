% Translate into the kernel language (see CTM section 4.5).
declare
fun lazy {Doubles N}
   N|{Doubles 2*N}
end
fun {Prefix Xs K}
   if K == 0 then nil
   else case Xs of X|Xr then X|{Prefix Xr K-1} end
   end
end
{Browse {Prefix {Doubles 3} 4}}
