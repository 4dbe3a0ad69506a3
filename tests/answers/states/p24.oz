local X in
   local Y in
      local C in
         X = 3
         Y = 8
         C = X > Y
         if C then {Browse X} else {Browse Y} end
      end
   end
end
