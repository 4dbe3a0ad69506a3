/* Taller 2, punto 1
   Lenguaje núcleo */
local Sum in
   Sum = proc {$ N ?R}
      local Cero Cond in
         Cero = 0
         Cond = (N == Cero)
         if Cond then R = Cero
         else
            local Uno M S in
               Uno = 1
               M = N - Uno
               {Sum M S}
               R = M + S
            end
         end
      end
   end
   {Browse {Sum 5}}
end
