local MakeMul Triple A B R in
   MakeMul = proc {$ N ?P}
                P = proc {$ X ?Y} Y = X * N end
             end
   A = 3
   {MakeMul A Triple}
   B = 4
   {Triple B R}
   {Browse R}
end
