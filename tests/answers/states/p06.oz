local Sum L R in
   Sum = proc {$ Xs ?S}
            case Xs of H|T then
               local S1 in
                  {Sum T S1}
                  S = H + S1
               end
            else S = 0 end
         end
   L = [4 6]
   {Sum L R}
   {Browse R}
end
