local A B C Max in
   A = 7
   B = 4
   C = A < B
   if C then
      Max = B
   else
      Max = A
   end
   {Show Max}
end
