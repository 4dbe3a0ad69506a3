declare CountDown in
CountDown = proc {$ N}
   local Null Positiv in
      Null = 0
      Positiv = N > Null
      if Positiv then
         {Browse N}
         local En M in
            En = 1
            M = N - En
            {CountDown M}
         end
      else
         skip % kjernespråket krever else
      end
   end
end
local Tre in Tre = 3 {CountDown Tre} end
