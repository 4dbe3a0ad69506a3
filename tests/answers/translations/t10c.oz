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
   try {Check X} catch E then skip end
   % the finally part runs in both cases
   local D in D = done {Browse D} end
end
{Process 1}
