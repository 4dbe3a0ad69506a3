declare Check Process in
Check = proc {$ X}
   local Z B in
      Z = 0
      B = X < Z
      if B then local E in E = negative(X) raise E end end
      else local M in M = ok(X) {Browse M} end
      end
   end
end
Process = proc {$ X}
   local D in
      D = done
      try {Check X}
      catch E then
         {Browse D}
         raise E end
      end
      {Browse D}
   end
end

{Process 4}
try {Process ~1} catch negative(V) then {Browse caught(V)} end
