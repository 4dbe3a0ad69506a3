declare Ints Nth in
Ints = proc {$ N R}
   local Uno Sig Resto in
      Uno = 1
      Sig = N + Uno
      R = N|Resto
      {Ints Sig Resto}
   end
end
Nth = proc {$ Xs I R}
   case Xs of X|Xr then
      local Uno B J in
         Uno = 1
         B = I == Uno
         if B then R = X else J = I - Uno {Nth Xr J R} end
      end
   end
end
% llamado principal
local A B L R in
   A = 5 B = 3
   {Ints A L}
   {Nth L B R}
   {Browse R}
end
