local P W H R in
   W = 8
   H = 5
   P = rect(w:W h:H)
   case P of rect(w:H h:B) then
      R = H * B
   else
      R = 0
   end
   {Browse R}
end
