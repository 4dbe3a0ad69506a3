local MakeAdder Add N R in
   MakeAdder = proc {$ N ?P}
                  P = proc {$ X ?Y} Y = X + N end
               end
   N = 2
   local Five in
      Five = 5
      {MakeAdder Five Add}
   end
   {Add N R}
end
