local Check A in
   Check = proc {$ N}
              local T in
                 T = N < 0
                 if T then raise neg(N) end else skip end
              end
           end
   A = ~4
   try
      {Check A}
      {Show ok}
   catch E then {Show E} end
   {Show done}
end
