local Mk in
   local F in
      local A in
         Mk = proc {$ X P}
                 P = proc {$} {Browse X} end
              end
         {Mk A F}
         A = 6
         {F}
      end
   end
end
