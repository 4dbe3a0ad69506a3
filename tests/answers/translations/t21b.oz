declare
fun {Power X N}
   if N == 0 then 1
   elseif N mod 2 == 0 then {Power X*X N div 2}
   else X * {Power X N-1}
   end
end

/* kernel version
   (all variables at the top, easier to read) */
declare
proc {PowerK Base Ex Out}
   local Done Rem Even Sq Half Pred Part in
      Done = Ex == 0
      Rem = Ex mod 2
      Even = Rem == 0
      if Done then
         Out = 1
      else
         if Even then
            Half = Ex div 2
            Sq = Base * Base
            {PowerK Sq Half Out}
         else
            Pred = Ex - 1
            {PowerK Base Pred Part}
            Out = Base * Part
         end
      end
   end
end

{Browse {Power 5 3} == {PowerK 5 3}}
