local Down in
   local Z in
      local N in
         Down = proc {$ X}
                   case X of s(P) then {Down P} else {Browse X} end
                end
         Z = zero
         N = s(Z)
         {Down N}
      end
   end
end
