% Translate into the kernel language.
declare
fun {Merge Xs Ys}
   case Xs#Ys
   of nil#_ then Ys
   [] _#nil then Xs
   [] (X|Xr)#(Y|Yr) then
      if X =< Y then X|{Merge Xr Ys} else Y|{Merge Xs Yr} end
   end
end
{Browse {Merge [1 4] [2 3]}}
