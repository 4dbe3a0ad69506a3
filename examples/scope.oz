% One identifier, two variables.
% Watch the stack: each frame keeps
% its own environment, so Floor is
% floor₂ inside and floor₁ again
% afterwards.
local Floor in
   Floor = ground
   local Floor in
      Floor = attic
      {Browse Floor}
   end
   {Browse Floor}
end
