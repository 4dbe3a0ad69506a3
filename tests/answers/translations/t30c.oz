local Produce Consume S Total in
   % fun -> proc with one more argument
   proc {Produce I Max ?R}
      local C Rest in
         C = I > Max
         if C then R = nil
         else
            R = I|Rest
            {Produce I+1 Max Rest}
         end
      end
   end
   proc {Consume Xs Acc ?R}
      case Xs of X|Xr then {Consume Xr Acc+X*X R}
      else
         case Xs of nil then R = Acc end
      end
   end
   thread {Produce 1 5 S} end
   thread {Consume S 0 Total} end
   {Wait Total}
   {Browse Total}
end
