% Problem 7. The $ marks where the result goes, _ is just a fresh variable.
declare Split Outside in
Split = proc {$ Xs P Yes No}
   case Xs of nil then
      Yes = nil
      No = nil
   else
      case Xs of X|Xr then
         local Y in
            local N in
               local Keep in
                  {P X Keep}
                  if Keep then
                     Yes = X|Y
                     No = N
                  else
                     Yes = Y
                     No = X|N
                  end
               end
               {Split Xr P Y N}
            end
         end
      end
   end
end
Outside = proc {$ Xs Lo Hi Ans}
   local Test in
      local Unused in
         Test = proc {$ X B}
            local Below in
               Below = X < Lo
               if Below then B = true else B = X > Hi end
            end
         end
         {Split Xs Test Ans Unused}
      end
   end
end

local Ans in
   {Outside [1 3 5 7 9] 3 7 Ans}
   {Browse Ans}
end
