local Down in
   local Z in
      local N in
         Down = proc {$ X}
                   case X of s(Y) then {Down Y} else {Browse X} end
                end
         Z = zero
         N = s(Z)
         {Down N}
      end
   end
end
