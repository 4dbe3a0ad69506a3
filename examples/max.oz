% A procedure value, and a call.
% Watch max₁: its CE is empty, so
% the body runs in an environment
% that holds only X, Y and Z.
local Max First Second Larger in
   Max = proc {$ X Y Z}
      local T in
         T = X < Y
         if T then Z=Y else Z=X end
      end
   end
   First = 4
   Second = 9
   {Max First Second Larger}
   {Browse Larger}
end
