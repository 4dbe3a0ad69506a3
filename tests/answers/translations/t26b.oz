local Doubles Prefix Three Four S P in
   Doubles = proc {$ N Out}
      local Trigger in
         Trigger = proc {$ V}
            local Two Next Rest in
               Two = 2
               Next = Two * N
               V = N|Rest
               {Doubles Next Rest}
            end
         end
         {ByNeed Trigger Out}   % runs only once Out is needed
      end
   end
   Prefix = proc {$ Xs K Out}
      local Stop in
         Stop = K == 0
         if Stop then Out = nil else
            case Xs of H|T then
               local Left More in
                  Left = K - 1
                  Out = H|More
                  {Prefix T Left More}
               end
            end
         end
      end
   end
   Three = 3
   {Doubles Three S}
   Four = 4
   {Prefix S Four P}
   {Browse P}
end
