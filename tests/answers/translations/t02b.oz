% Øving 3, oppgave 2
declare Fact FactAux in
Fact = proc {$ N Svar}
   local Start in Start = 1 {FactAux N Start Svar} end
end
FactAux = proc {$ N Acc Svar}
   local En Mer in
      En = 1
      Mer = N > En
      if Mer then
         local Produkt Neste in
            Produkt = Acc * N
            Neste = N - En
            {FactAux Neste Produkt Svar}  % halerekursivt
         end
      else Svar = Acc
      end
   end
end
local Tall Ut in
   Tall = 5
   {Fact Tall Ut}
   {Browse Ut}
end
