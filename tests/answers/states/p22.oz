local K in
   local Scale in
      K = 3
      Scale = proc {$ N R} R = N * K end
      local K in
         local Out in
            K = 10
            {Scale K Out}
            {Browse Out}
         end
      end
   end
end
