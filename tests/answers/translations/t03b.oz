declare Map Filter in
Map = proc {$ L F R}
   case L of nil then R = nil
   else case L of H|T then
           local H2 T2 in
              R = H2|T2
              {F H H2}
              {Map T F T2}
           end
        end
   end
end
Filter = proc {$ L P R}
   case L of nil then R = nil
   else case L of H|T then
           if {P H} then
              % on garde la tête
              local T2 in R = H|T2 {Filter T P T2} end
           else
              {Filter T P R}
           end
        end
   end
end
