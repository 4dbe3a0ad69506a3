declare
proc {Digits N ?R}
   local Loop Vide in
      proc {Loop M Acc ?R2}
         if M < 10 then
            R2 = M|Acc
         else
            local Q D Acc2 in
               Q = M div 10
               D = M mod 10
               Acc2 = D|Acc
               {Loop Q Acc2 R2}
            end
         end
      end
      Vide = nil
      {Loop N Vide R}
   end
end

% affiche [2 0 4 8]
local A L in
   A = 2048
   {Digits A L}
   {Browse L}
end
