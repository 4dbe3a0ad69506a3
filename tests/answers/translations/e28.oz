% Translate into the kernel language of the stateful model.
local
   fun {NewCounter Start}
      C = {NewCell Start}
   in
      fun {$ Step}
         C := @C + Step
         @C
      end
   end
   Next = {NewCounter 10}
in
   {Browse {Next 1}}
   {Browse {Next 5}}
end
