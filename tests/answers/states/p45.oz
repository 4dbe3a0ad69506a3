local X in
   local Y in
      local Z in
         X = 5
         Z = X + Y
         Y = 2
         {Browse Z}
      end
   end
end
