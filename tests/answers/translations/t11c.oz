local C Bump in
   C = {NewCell 0}
   Bump = proc {$ R}
      local Ny in
         {Exchange C R Ny}
         Ny = R + 1
      end
   end
   % kaller to ganger
   local X Y in
      {Bump X} {Browse X}
      {Bump Y} {Browse Y}
   end
end
