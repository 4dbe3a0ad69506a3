local Y P in
   Y = 10
   P = proc {$ X ?Z} Z = X + Y end
   local Y R in
      Y = 3
      {P Y R}
      {Browse R}
   end
end
