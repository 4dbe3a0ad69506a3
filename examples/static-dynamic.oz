% Static against dynamic scoping.
% Watch which Greeting the body of
% Greet finds. Press D to see both
% runs side by side.
local Greeting Greet in
   Greeting = hello
   proc {Greet Name}
      {Browse Greeting#Name}
   end
   local Greeting in
      Greeting = bonjour
      {Greet world}
   end
end
