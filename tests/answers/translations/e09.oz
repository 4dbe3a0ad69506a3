declare
fun lazy {Ints N}
   N|{Ints N+1}
end
fun {Nth Xs I}
   case Xs of X|Xr then
      if I==1 then X else {Nth Xr I-1} end
   end
end
{Browse {Nth {Ints 5} 3}}
