declare NewCounter Next in
proc {NewCounter Start ?F}
   local C in
      {NewCell Start C}
      proc {F Step ?R}
         local Avant Apres in
            Avant = @C            % lecture
            Apres = Avant + Step
            C := Apres            % écriture
            R = @C
         end
      end
   end
end
local S in S = 10 {NewCounter S Next} end
local P R in P = 1 {Next P R} {Browse R} end
local P R in P = 5 {Next P R} {Browse R} end
