% Mezcla de dos listas ordenadas, lenguaje kernel
declare
proc {Merge Xs Ys ?R}
   local Par in
      Par = Xs#Ys
      case Par
      of nil#_ then R = Ys
      [] _#nil then R = Xs
      [] (X|Xr)#(Y|Yr) then
         local Cond Cola in
            Cond = X =< Y
            if Cond then
               R = X|Cola
               {Merge Xr Ys Cola}
            else
               R = Y|Cola
               {Merge Xs Yr Cola}
            end
         end
      end
   end
end

local L1 L2 R in
   L1 = [1 4]
   L2 = [2 3]
   {Merge L1 L2 R}
   {Browse R}
end
