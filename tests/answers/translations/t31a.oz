% Practica 1 - registros anidados
local Box Area in
   local N1 N2 N4 N8 P Q in
      N1 = 1
      N2 = 2
      N4 = 4
      N8 = 8
      P = point(x:N1 y:N2)
      Q = point(x:N4 y:N8)
      Box = rect(low:P high:Q)
   end
   Area = proc {$ Rect ?A}
      case Rect of rect(low:Bajo high:Alto) then
         case Bajo of point(x:X1 y:Y1) then
            case Alto of point(x:X2 y:Y2) then
               local Base Altura in
                  Base = X2 - X1
                  Altura = Y2 - Y1
                  A = Base * Altura
               end
            end
         end
      end
   end
   local A H X Salida in
      {Area Box A}
      H = Box.high
      X = H.x
      Salida = result(area:A corner:X)
      {Browse Salida}
   end
end
