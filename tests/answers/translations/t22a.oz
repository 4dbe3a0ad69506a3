% Strict kernel syntax (table 2.1 of the book)
local Digits in
   Digits = proc {$ N R}
      local Loop in
         Loop = proc {$ M Acc Out}
            local Ten in
               Ten = 10
               local T1 in
                  T1 = M < Ten
                  if T1 then Out = '|'(1:M 2:Acc)
                  else
                     local T2 in
                        local T3 in
                           local T4 in
                              T2 = M div Ten
                              T3 = M mod Ten
                              T4 = '|'(1:T3 2:Acc)
                              {Loop T2 T4 Out}
                           end
                        end
                     end
                  end
               end
            end
         end
         local Empty in
            Empty = nil
            {Loop N Empty R}
         end
      end
   end
   local X in
      local Y in
         X = 2048
         {Digits X Y}
         {Browse Y}
      end
   end
end
