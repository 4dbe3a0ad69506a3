% Traduccion a lenguaje kernel, una variable por local
declare Height in
Height = proc {$ T Ret}
   case T of leaf then
      Ret = 0
   else
      case T of node(left:L right:R) then
         local HL in
            local HR in
               thread
                  {Height L HL}
               end
               {Height R HR}
               local V1 in
                  local V2 in
                     V1 = 1
                     local V3 in
                        V3 = HL > HR
                        if V3 then V2 = HL else V2 = HR end
                     end
                     Ret = V1 + V2
                  end
               end
            end
         end
      end
   end
end
