local A R in
   try
      A = oops
      raise A end
      R = fine
   catch X then
      R = caught(X)
   end
   {Browse R}
end
