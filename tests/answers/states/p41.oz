local A in
   local B in
      A = 4
      local A in
         A = 9
         B = A + A
      end
      {Browse A}
   end
end
