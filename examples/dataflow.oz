% Threads wait for variables, and wake when they are bound.
% Press s for each suspension, and w
% for the step that ends it. l shows
% when each thread ran.
local Side Area Volume in
   thread Volume = Area * Side end
   thread Area = Side * Side end
   thread Side = 3 end
   {Browse Volume + 1}
end
