declare
fun {Map Xs F}
   case Xs
   of nil then nil
   [] X|Xr then {F X}|{Map Xr F}
   end
end
fun {Filter Xs P}
   case Xs
   of nil then nil
   [] X|Xr then
      if {P X} then X|{Filter Xr P} else {Filter Xr P} end
   end
end
