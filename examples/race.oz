% Two threads add to one cell, and one sum can be lost.
% After a thread has read the cell,
% press M and let the other move.
% `ozstep explore race` finds both
% results.
declare
Count = {NewCell 0}
proc {Bump ?Done}
   Count := @Count + 1
   Done = unit
end
First = thread {Bump} end
Second = thread {Bump} end
{Wait First}
{Wait Second}
{Browse @Count}
