local Down in
   local Z in
      local N in
         Down = proc {$ M}
                   case M of s(P) then {Down P} else {Browse M} end
                end
         Z = zero
         N = s(Z)
         {Down N}
      end
   end
end
