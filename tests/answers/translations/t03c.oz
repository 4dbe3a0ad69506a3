% Ejercicio 3 - 75.24
declare Map Filter in
Map = proc {$ Xs F Res}
   case Xs of nil then Res = nil
   else
      case Xs of X|Xr then
         local Cab Cola in
            Res = Cab|Cola
            {F X Cab}
            {Map Xr F Cola}
         end
      end
   end
end
Filter = proc {$ Xs P Res}
   case Xs of nil then Res = nil
   else
      case Xs of X|Xr then
         local Cumple Cola in
            {P X Cumple}
            if Cumple then
               Res = X|Cola
               {Filter Xr P Cola}
            else
               Res = nil
            end
         end
      end
   end
end
{Browse {Filter [5 4 1] fun {$ X} X > 2 end}}
