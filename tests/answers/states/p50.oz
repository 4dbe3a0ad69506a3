local X in
   local Y in
      X = Y
      Y = true
      if X then
         local Y in
            Y = 20
            {Browse Y}
         end
      else
         skip
      end
      {Browse Y}
   end
end
