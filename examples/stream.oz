% A stream: a list whose end is still unbound.
% Watch the consumer wait at the end
% of the list each time that the
% producer sleeps.
declare
fun {Produce N Last}
   {Delay 10}
   if N > Last then nil
   else N|{Produce N+1 Last} end
end
fun {Consume Xs Sum}
   case Xs
   of X|Xr then {Consume Xr Sum+X}
   [] nil then Sum
   end
end
Numbers = thread {Produce 1 3} end
{Browse Numbers}
{Browse {Consume Numbers 0}}
