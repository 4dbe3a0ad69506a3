local K in
   local AddK in
      K = 3
      AddK = proc {$ X R} R = X + K end
      local K in
         local Z in
            K = 10
            {AddK K Z}
            {Browse Z}
         end
      end
   end
end
