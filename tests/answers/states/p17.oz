local X R in
   try
      X = oops
      raise X end
      R = ok
   catch E then
      R = failed(E)
   end
   {Browse R}
end
