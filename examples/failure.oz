% Unification binds both ways, until two values clash.
% Watch the last step: day₁ is bound
% before the months are found to
% differ, and it stays bound.
local Day Month Date in
   Date = date(Day Month)
   Month = march
   {Browse Date}
   Date = date(14 april)
end
