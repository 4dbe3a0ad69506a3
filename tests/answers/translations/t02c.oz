% Original
declare
fun {FactAux N Acc}
   if N=<1 then Acc
   else {FactAux N-1 N*Acc}
   end
end
fun {Fact N}
   {FactAux N 1}
end

% Traducción
declare FactAux2 Fact2 in
FactAux2 = proc {$ N A ?F}
   local Uno Base N2 A2 in
      Uno = 1
      Base = (N =< Uno)
      if Base then F = A
      else
         N2 = N - Uno
         A2 = N * A
         {FactAux2 N2 A2 F}
      end
   end
end
Fact2 = proc {$ N ?F}
   local Ini in Ini = 1 {FactAux2 N Ini F} end
end
local X Y in X = 5 {Fact2 X Y} {Browse Y} end
% pruebas
{Browse {Fact2 8} == {Fact 8}}
