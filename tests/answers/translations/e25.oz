% Translate both functions into the kernel language.
declare
fun {Contains X Ys}
   Ys \= nil andthen (Ys.1 == X orelse {Contains X Ys.2})
end
fun {Subset Xs Ys}
   case Xs
   of nil then true
   [] X|Xr then {Contains X Ys} andthen {Subset Xr Ys}
   end
end
