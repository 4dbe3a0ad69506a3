% Translate into the kernel language.
declare
fun {Digits N}
   fun {Loop M Acc}
      if M < 10 then M|Acc
      else {Loop M div 10 (M mod 10)|Acc}
      end
   end
in
   {Loop N nil}
end
{Browse {Digits 2048}}
