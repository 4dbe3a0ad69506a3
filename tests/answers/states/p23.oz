local W in
   local H in
      local R in
         W = 2
         H = 5
         R = rect(h:H w:W)
         case R of rect(h:A w:B) then
            local D in
               D = A - B
               {Browse D}
            end
         else
            {Browse R}
         end
      end
   end
end
