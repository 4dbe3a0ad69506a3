local Sq in
   local A in
      local B in
         Sq = proc {$ X Y} Y = X * X end
         A = 6
         {Sq A B}
         {Browse B}
      end
   end
end
