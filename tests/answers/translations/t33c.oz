% Parcial 1 - pregunta 2
declare
proc {Split Xs P Si No}
   case Xs of nil then Si = nil No = nil
   else
      case Xs of X|Xr then
         local S N in
            if {P X} then Si = X|S No = N else Si = S No = X|N end
            {Split Xr P S N}
         end
      end
   end
end
proc {Outside Xs Lo Hi R}
   local Fuera Aux in
      fun {Fuera X}
         if X < Lo then true else X > Hi end
      end
      {Split Xs Fuera Aux R}
   end
end
local R in
   {Outside [1 3 5 7 9] 3 7 R}
   {Browse R}
end
