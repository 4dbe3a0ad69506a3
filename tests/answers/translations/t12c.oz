declare MakeAdder Compose in
MakeAdder = proc {$ N Res}
   local Sumador in
      Sumador = proc {$ X R} R = X + N end
      Res = Sumador
   end
end
Compose = proc {$ F G Res}
   Res = proc {$ X R}
      local Aux in
         {F X Aux}
         {G Aux R}
      end
   end
end
% prueba: da 13
{Browse {{Compose {MakeAdder 1} {MakeAdder 2}} 10}}
