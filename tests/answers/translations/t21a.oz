% TP3 - exercice 2 : exponentiation rapide en langage noyau
declare Power in
Power = proc {$ X N ?R}
   local Zero B1 in
      Zero = 0
      B1 = (N == Zero)
      if B1 then R = 1
      else
         local Deux Reste B2 in
            Deux = 2
            Reste = N mod Deux
            B2 = (Reste == Zero)
            if B2 then
               local Carre Moitie in
                  Carre = X * X
                  Moitie = N div Deux
                  {Power Carre Moitie R}   % appel terminal
               end
            else
               local Un N1 R1 in
                  Un = 1
                  N1 = N - Un
                  {Power X N1 R1}
                  R = X * R1               % ici ce n'est pas terminal
               end
            end
         end
      end
   end
end

{Browse {Power 2 10}}
{Browse {Map [0 1 2 3] fun {$ K} {Power 3 K} end}}
