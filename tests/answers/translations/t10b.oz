declare Check Process in
Check = proc {$ X}
   local Cero Neg T in
      Cero = 0
      Neg = X < Cero
      if Neg then T = negative(1:X) raise T end
      else T = ok(1:X) {Browse T}
      end
   end
end
/* Uso un booleano para no duplicar el código del finally */
Process = proc {$ X}
   local Fallo Exc Msg in
      try
         {Check X}
         Fallo = false
      catch Y then
         Fallo = true
         Exc = Y
      end
      Msg = done
      {Browse Msg}
      if Fallo then raise Exc end else skip end
   end
end
