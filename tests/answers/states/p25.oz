local Go in
   local V in
      local W in
         V = 1
         if Go then W = V + V else W = 0 end
         Go = true
      end
   end
end
