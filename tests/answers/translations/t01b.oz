declare
fun {Sum N}
   if N==0 then 0 else N+{Sum N-1} end
end

% kernel version
declare SumKernel in
SumKernel = proc {$ N Res}
   local Z NotDone in
      Z = 0
      NotDone = N \= Z
      if NotDone then
         local One Prev Partial in
            One = 1
            Prev = N - One
            {SumKernel Prev Partial}
            Res = N + Partial
         end
      else
         Res = Z
      end
   end
end

{Browse {Sum 7} == {SumKernel 7}}
