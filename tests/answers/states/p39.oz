local X in
   local Y in
      local F in
         F = proc {$ Y X}
                local T in
                   T = Y * Y
                   X = T + Y
                end
             end
         X = 3
         {F X Y}
      end
   end
end
