% Translate into the kernel language.
declare
fun {Power X N}
   if N == 0 then 1
   elseif N mod 2 == 0 then {Power X*X N div 2}
   else X * {Power X N-1}
   end
end
