% Translate into the kernel language.
local
   Box = rect(low:point(x:1 y:2) high:point(x:4 y:8))
   fun {Area rect(low:point(x:X1 y:Y1) high:point(x:X2 y:Y2))}
      (X2-X1) * (Y2-Y1)
   end
in
   {Browse result(area:{Area Box} corner:Box.high.x)}
end
