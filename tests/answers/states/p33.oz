local A in
   local B in
      local P in
         A = 3
         P = pair(fst:A snd:B)
         case P of pair(fst:U snd:V) then
            V = U
         else
            B = 0
         end
         {Browse B}
      end
   end
end
