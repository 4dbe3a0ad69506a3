% An endless list, computed only as far as it is needed.
% Watch τ: each call leaves a
% trigger, which starts a thread
% when something waits for its
% variable.
declare
fun lazy {Doubling N}
   N|{Doubling 2*N}
end
Powers = {Doubling 1}
{Browse Powers}
{Browse Powers.2.2.1}
