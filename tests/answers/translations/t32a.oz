% Exercice 1 (pas à traduire)
declare
fun {Dernier L}
   case L of [X] then X [] _|T then {Dernier T} end
end
{Browse {Dernier [1 2 3]}}

% Exercice 2 : traduction en langage noyau
declare
proc {Compress Xs ?R}
   case Xs of X|Xr then
      case Xr of Y|Zs then
         local Egal in
            Egal = (X == Y)
            if Egal then
               local L in
                  L = Y|Zs
                  {Compress L R}
               end
            else
               local R1 in R = X|R1 {Compress Xr R1} end
            end
         end
      else
         local R1 in R = X|R1 {Compress Xr R1} end
      end
   else
      case Xs of nil then R = nil end
   end
end
{Browse {Compress [a a b c c c]}}

% Exercice 3 : TODO
