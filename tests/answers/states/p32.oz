local K in
   local Add in
      local R in
         K = 5
         Add = proc {$ A B} B = A + K end
         local K in
            K = 2
            {Add K R}
         end
      end
   end
end
