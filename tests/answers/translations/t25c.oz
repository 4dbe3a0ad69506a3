declare
proc {Contains X Ys R}
   local T1 T2 T3 T4 in
      T1 = Ys \= nil
      if T1 then
         T2 = Ys.1
         T3 = T2 == X
         if T3 then R = true
         else
            T4 = Ys.2
            {Contains X T4 R}
         end
      else R = false end
   end
end

% delmengde: alle elementene i Xs finnes i Ys
declare
proc {Subset Xs Ys R}
   case Xs of nil then R = true
   else
      case Xs of X|Xr then
         if {Contains X Ys} then {Subset Xr Ys R}
         else R = false end
      end
   end
end
