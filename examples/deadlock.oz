% Two threads, each waiting for the other.
% Go to the End and press i for the
% cycle. Then feed Egg = 1 with f,
% and see what follows from it.
local Hen Egg in
   thread Hen = Egg + 1 end
   Egg = Hen - 1
   {Browse Hen#Egg}
end
