local CountDown Start in
   CountDown = proc {$ N}
      local Z Stop in
         Z = 0
         {Value.'=<' N Z Stop}
         if Stop then skip
         else
            local I Next in
               {Browse N}
               I = 1
               {Number.'-' N I Next}
               {CountDown Next}
            end
         end
      end
   end
   Start = 3
   {CountDown Start}
end
