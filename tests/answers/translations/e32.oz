% Compress removes adjacent duplicates. Translate it into the kernel language.
declare
fun {Compress Xs}
   case Xs
   of X|Y|Zs andthen X == Y then {Compress Y|Zs}
   [] X|Xr then X|{Compress Xr}
   [] nil then nil
   end
end
