declare Ints Nth
Ints = proc {$ N R}
   thread
      {WaitNeeded R}   % on attend que le résultat soit demandé
      local Un M Reste in
         Un = 1
         M = N + Un
         R = '|'(N Reste)
         {Ints M Reste}
      end
   end
end
Nth = proc {$ L I R}
   case L of '|'(H T) then
      local Un Premier I2 in
         Un = 1
         Premier = (I == Un)
         if Premier then R = H
         else I2 = I - Un {Nth T I2 R}
         end
      end
   end
end
local Cinq Trois L X in
   Cinq = 5 Trois = 3
   {Ints Cinq L}
   {Nth L Trois X}
   {Browse X}
end
