% A last call keeps the stack short.
% Press g for the plot: the stack
% grows under Sum, and stays flat
% under Total.
declare
fun {Sum N}
   if N == 0 then 0
   else N + {Sum N-1} end
end
fun {Total N SoFar}
   if N == 0 then SoFar
   else {Total N-1 SoFar+N} end
end
{Browse {Sum 12}}
{Browse {Total 12 0}}
