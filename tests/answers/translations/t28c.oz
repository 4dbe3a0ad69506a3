local NewCounter in
   local Next in
      NewCounter = proc {$ Start P}
         P = proc {$ Step Res}
            local C Old New in
               {NewCell Start C}
               {Exchange C Old New}
               New = Old + Step
               Res = New
            end
         end
      end
      % main part
      local I A B X Y in
         I = 10
         A = 1
         B = 5
         {NewCounter I Next}
         {Next A X}
         {Browse X}
         {Next B Y}
         {Browse Y}
      end
   end
end
