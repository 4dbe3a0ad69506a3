local Diff X Y Z in
   proc {Diff X Y ?R}
      local C in
         C = X > Y
         if C then R = X - Y else R = 0 end
      end
   end
   X = 2
   Y = 9
   {Diff Y X Z}
   {Show Z}
end
