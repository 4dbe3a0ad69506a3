local X in
   X = 1
   local Y in
      local X in
         X = 2
         Y = X
      end
      {Browse Y}
   end
   {Browse X}
end
