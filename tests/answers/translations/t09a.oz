% CTM 4.5: lazy = ByNeed on a one-argument procedure
declare Ints Nth in
Ints = proc {$ N ?R}
   local P in
      P = proc {$ ?L}
         local One N1 Tail in
            L = N|Tail
            One = 1
            N1 = N + One
            {Ints N1 Tail}
         end
      end
      {ByNeed P R}
   end
end
Nth = proc {$ Xs I ?R}
   case Xs of X|Xr then
      local One B in
         One = 1
         B = I == One
         if B then R = X
         else local J in J = I - One {Nth Xr J R} end
         end
      end
   end
end
local A B S V in
   A = 5
   B = 3
   {Ints A S}
   {Nth S B V}
   {Browse V}
end
