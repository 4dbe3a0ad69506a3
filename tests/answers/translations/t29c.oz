declare
proc {Fold Xs F U R}
   case Xs of nil then R = U
   else case Xs of X|Xr then
           local R1 in
              {Fold Xr F U R1}
              {F X R1 R}
           end
        end
   end
end
proc {Compose F G R}
   R = proc {$ X R1}
          local R2 in {G X R2} {F R2 R1} end
       end
end
% suma alternada
proc {AltSum Xs R}
   local Resta Cero in
      Resta = fun {$ X A} X-A end
      Cero = 0
      {Fold Xs Resta Cero R}
   end
end
