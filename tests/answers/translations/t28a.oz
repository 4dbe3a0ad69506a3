% Estado explicito: solo NewCell y Exchange
local NewCounter Next Diez Uno Cinco R1 R2 in
   NewCounter = proc {$ Start ?Contador}
      local C in
         {NewCell Start C}
         Contador = proc {$ Step ?R}
            local Viejo Nuevo in
               {Exchange C Viejo Nuevo}
               Nuevo = Viejo + Step
               R = Nuevo
            end
         end
      end
   end
   Diez = 10
   {NewCounter Diez Next}
   Uno = 1
   {Next Uno R1}
   {Browse R1}   % 11
   Cinco = 5
   {Next Cinco R2}
   {Browse R2}   % 16
end
