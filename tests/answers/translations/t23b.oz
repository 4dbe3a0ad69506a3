% HW3 problem 4
declare
proc {Insert Key Tree ?New}
   case Tree of leaf then
      local E1 E2 in
         E1 = leaf
         E2 = leaf
         New = tree(1:Key 2:E1 3:E2)
      end
   else
      case Tree of tree(1:Y 2:L 3:R) then
         local G1 in
            G1 = Key < Y
            if G1 then
               local Sub in
                  New = tree(1:Y 2:Sub 3:R)
                  {Insert Key L Sub}
               end
            else
               % guard failed, so try the third clause
               case Tree of tree(1:Y2 2:L2 3:R2) then
                  local G2 in
                     G2 = Key > Y2
                     if G2 then
                        local Sub in
                           New = tree(1:Y2 2:L2 3:Sub)
                           {Insert Key R2 Sub}
                        end
                     else New = Tree end
                  end
               else New = Tree end
            end
         end
      else New = Tree end
   end
end
