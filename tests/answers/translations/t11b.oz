% Compteur avec une cellule
declare C Bump Init R1 R2 in
Init = 0
{NewCell Init C}
Bump = proc {$ R}
   local Avant Un Apres in
      Avant = @C
      Un = 1
      Apres = Avant + Un
      C := Apres
      R = @C
   end
end
{Bump R1}
{Browse R1}
{Bump R2}
{Browse R2}
