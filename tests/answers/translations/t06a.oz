local Fib Diez Resultado in
   Fib = proc {$ N ?R}
      case N of 0 then R = 0
      else
         case N of 1 then R = 1
         else
            local Uno Dos N1 N2 F1 F2 in
               Uno = 1
               Dos = 2
               N1 = N - Uno
               {Fib N1 F1}
               N2 = N - Dos
               {Fib N2 F2}
               R = F1 + F2
            end
         end
      end
   end
   Diez = 10
   {Fib Diez Resultado}
   {Browse Resultado}   % muestra 55
end
