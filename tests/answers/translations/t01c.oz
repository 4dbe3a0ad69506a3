declare Sum in
Sum = proc {$ N R}
   if N == 0 then
      R = 0
   else
      local A B C in
         A = 1
         B = N - A
         {Sum B C}
         R = N + C
      end
   end
end
