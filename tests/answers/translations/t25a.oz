% A andthen B  ==>  if A then B else false end
% A orelse B   ==>  if A then true else B end
declare Contains Subset in

Contains = proc {$ X Ys ?B}
   local NotEmpty in
      NotEmpty = Ys \= nil
      if NotEmpty then
         local Head Same in
            Head = Ys.1
            Same = Head == X
            if Same then B = true
            else
               local Tail in
                  Tail = Ys.2
                  {Contains X Tail B}
               end
            end
         end
      else B = false
      end
   end
end

Subset = proc {$ Xs Ys ?B}
   case Xs of nil then B = true
   else
      case Xs of X|Xr then
         local Found in
            {Contains X Ys Found}
            if Found then {Subset Xr Ys B} else B = false end
         end
      end
   end
end

{Show {Subset [1 2] [3 2 1]}}
{Show {Subset [1 5] [3 2 1]}}
