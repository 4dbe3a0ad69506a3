local FactAux in
   local Fact in
      FactAux = proc {$ N Acc ?R}
         local One in
            One = 1
            local C in
               C = N =< One
               if C then R = Acc
               else
                  local N1 in
                     local Acc1 in
                        N1 = N - One
                        Acc1 = N * Acc
                        {FactAux N1 Acc1 R}
                     end
                  end
               end
            end
         end
      end
      Fact = proc {$ N ?R}
         local One in
            One = 1
            {FactAux N One R}
         end
      end
      local Five in
         local X in
            Five = 5
            {Fact Five X}
            {Browse X}
         end
      end
   end
end
