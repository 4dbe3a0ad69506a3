local Mk in
   local G in
      local V in
         Mk = proc {$ X P}
                 P = proc {$} {Browse X} end
              end
         {Mk V G}
         V = 8
         {G}
      end
   end
end
