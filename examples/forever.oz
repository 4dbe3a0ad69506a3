% A program that never ends.
% Watch the stack stay one or two
% deep while the store grows. Press
% u to dim what is garbage.
local Count in
   proc {Count N} {Count N+1} end
   {Count 0}
end
