local B R in
   thread
      if B then R = yes else R = no end
   end
   B = false
end
