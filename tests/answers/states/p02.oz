local A B C Max in
   A = 7
   B = 12
   C = A > B
   if C then
      Max = A
   else
      Max = B
   end
   {Show Max}
end
