% Guia 4, ej. 2: evaluacion perezosa
declare Doubles Prefix in
proc {Doubles N ?S}
   {WaitNeeded S}
   local D Sr in
      D = 2 * N
      S = N|Sr
      {Doubles D Sr}
   end
end
proc {Prefix Xs K ?L}
   local EsCero in
      EsCero = K == 0
      if EsCero then L = nil
      else
         case Xs of X|Xr then
            local J Lr in
               J = K - 1
               L = X|Lr
               {Prefix Xr J Lr}
            end
         end
      end
   end
end
local A B S L in
   A = 3
   B = 4
   {Doubles A S}
   {Prefix S B L}
   {Browse L}
end
