declare Merge in
Merge = proc {$ Xs Ys R}
   local P in
      P = Xs#Ys
      case P of nil#B then R = B
      else
         case P of A#nil then R = A
         else
            case P of (X|Xr)#(Y|Yr) then
               local C T in
                  C = X =< Y
                  if C then R = X|T {Merge Xr Ys T}
                  else R = Y|T {Merge Xs Yr T}
                  end
               end
            end
         end
      end
   end
end
