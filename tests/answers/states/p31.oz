local X in
   X = 4
   local Y in
      local X in
         X = 9
         Y = X
      end
      {Browse X}
   end
end
