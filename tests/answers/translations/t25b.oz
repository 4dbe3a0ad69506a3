% Ex 4 : andthen / orelse
declare
proc {Contains X Ys ?R}
   local B1 B2 H T in
      B1 = (Ys \= nil)
      H = Ys.1
      B2 = (H == X)
      if B1 then
         if B2 then R = true
         else
            T = Ys.2
            {Contains X T R}
         end
      else R = false
      end
   end
end
proc {Subset Xs Ys ?R}
   case Xs of nil then R = true
   else
      case Xs of X|Xr then
         local B in
            {Contains X Ys B}
            if B then {Subset Xr Ys R} else R = false end
         end
      end
   end
end
{Browse {Subset [b a] [a b c]}} % true
