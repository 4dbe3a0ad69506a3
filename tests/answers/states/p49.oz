local Make in
   local A in
      local G in
         Make = proc {$ V P}
                   P = proc {$} {Browse V} end
                end
         A = 8
         {Make A G}
         {G}
      end
   end
end
