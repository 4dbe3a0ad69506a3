% Producteur / consommateur
local Produce Consume S Total in
   Produce = proc {$ I Max ?R}
      local B in
         B = I > Max
         if B then R = nil
         else
            local I1 T in
               R = I|T
               I1 = I + 1
               {Produce I1 Max T}
            end
         end
      end
   end
   Consume = proc {$ Xs Acc ?R}
      case Xs of X|Xr then
         local XX Acc1 in
            XX = X * X
            Acc1 = Acc + XX
            {Consume Xr Acc1 R}
         end
      else
         case Xs of nil then R = Acc end
      end
   end
   thread local A B in A = 1 B = 5 {Produce A B S} end end
   thread local Z in Z = 0 {Consume S Z Total} end end
   {Wait Total}
   {Browse Total}
end
