local Flip in
   local B in
      local C in
         Flip = proc {$ In Out}
                   if In then Out = false else Out = true end
                end
         B = true
         {Flip B C}
         {Browse C}
      end
   end
end
