declare Compress in
Compress = proc {$ Xs Result}
   local Otherwise in
      % clauses 2 and 3, so I don't have to write them three times
      Otherwise = proc {$}
         case Xs of X|Xr then
            local Tl in
               Result = X|Tl
               {Compress Xr Tl}
            end
         else
            case Xs of nil then Result = nil end
         end
      end
      case Xs of X|T then
         case T of Y|Zs then
            local Guard in
               Guard = X == Y
               if Guard then {Compress T Result} else {Otherwise} end
            end
         else {Otherwise}
         end
      else {Otherwise}
      end
   end
end
