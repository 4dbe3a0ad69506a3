local C in
   local R in
      C = false
      if C then R = yes else R = no end
      {Browse R}
   end
end
