local
   fun {Fib N}
      case N
      of 0 then 0
      [] 1 then 1
      else {Fib N-1}+{Fib N-2}
      end
   end
in
   {Browse {Fib 10}}
end
