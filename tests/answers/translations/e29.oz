% Translate the three functions into the kernel language.
declare
fun {Fold Xs F U}
   case Xs of nil then U
   [] X|Xr then {F X {Fold Xr F U}}
   end
end
fun {Compose F G}
   fun {$ X} {F {G X}} end
end
fun {AltSum Xs}
   {Fold Xs fun {$ X A} X-A end 0}
end
