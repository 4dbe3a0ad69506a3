local Gen SumList Total X Y in
   Gen = proc {$ Desde Hasta L}
      local Sigue in
         Sigue = Desde =< Hasta
         if Sigue then
            local Paso Prox Cola in
               Paso = 1
               Prox = Desde + Paso
               L = '|'(1:Desde 2:Cola)
               {Gen Prox Hasta Cola}
            end
         else L = nil
         end
      end
   end
   SumList = proc {$ L Ac S}
      case L of '|'(1:H 2:T) then
         local Ac2 in Ac2 = Ac + H {SumList T Ac2 S} end
      else S = Ac
      end
   end
   Total = proc {$ N S}
      local L Uno Cero in
         Uno = 1
         Cero = 0
         thread {Gen Uno N L} end  % hilo productor
         {SumList L Cero S}
      end
   end
   X = 10
   {Total X Y}
   {Browse Y}
end
