local Len L N in
   proc {Len Xs ?R}
      case Xs of H|T then
         local M in
            {Len T M}
            R = M + 1
         end
      else
         R = 0
      end
   end
   L = a|nil
   {Len L N}
end
