% Elimina repetidos consecutivos
declare
proc {Compress Xs ?R}
   case Xs of X|Xr then
      case Xr of Y|Zs then
         local Iguales Lista Resto in
            Iguales = X == Y
            if Iguales then
               Lista = Y|Zs
               {Compress Lista R}
            else
               R = X|Resto
               {Compress Xr Resto}
            end
         end
      else R = nil
      end
   else
      case Xs of nil then R = nil end
   end
end
