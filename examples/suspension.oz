% A statement waits for a variable that nobody binds.
% Press s to go to the suspension,
% then f, and feed Height = 4 to
% watch the thread wake.
local Width Height Area in
   Width = 3
   {Browse Area}
   Area = Width * Height
   {Browse done}
end
