% Producer and consumer. Translate into the kernel language.
local
   fun {Produce I Max}
      if I > Max then nil else I|{Produce I+1 Max} end
   end
   fun {Consume Xs Acc}
      case Xs of X|Xr then {Consume Xr Acc+X*X}
      [] nil then Acc
      end
   end
   S = thread {Produce 1 5} end
   Total = thread {Consume S 0} end
in
   {Wait Total}
   {Browse Total}
end
