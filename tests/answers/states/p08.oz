local B X Y in
   thread
      if B then X = 1 else X = 2 end
   end
   B = false
   Y = X * 10
   {Show Y}
end
