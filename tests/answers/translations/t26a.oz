% Evaluation paresseuse : un thread qui attend que le résultat soit demandé
declare
proc {Doubles N ?R}
   thread
      {WaitNeeded R}
      local Suite N2 in
         R = N|Suite
         N2 = 2*N
         {Doubles N2 Suite}
      end
   end
end
proc {Prefix Xs K ?R}
   local Fini in
      Fini = (K == 0)
      if Fini then R = nil
      else
         case Xs of X|Xr then
            local K1 R1 in
               R = X|R1
               K1 = K-1
               {Prefix Xr K1 R1}
            end
         end
      end
   end
end

local Debut Nb Flux L in
   Debut = 3
   Nb = 4
   {Doubles Debut Flux}
   {Prefix Flux Nb L}
   {Browse L}   % [3 6 12 24]
end
