% ---------- given ----------
declare
fun {Fold Xs F U}
   case Xs of nil then U
   [] X|Xr then {F X {Fold Xr F U}}
   end
end
fun {Compose F G}
   fun {$ X} {F {G X}} end
end
fun {AltSum Xs}
   {Fold Xs fun {$ X A} X-A end 0}
end

% ---------- my answer ----------
declare
proc {KFold L Op Init Ans}
   case L of H|T then
      local Inner in
         {KFold T Op Init Inner}
         {Op H Inner Ans}
      end
   else
      case L of nil then Ans = Init end
   end
end
proc {KCompose F G Ans}
   local Both in
      proc {Both In Out}
         local Mid in {G In Mid} {F Mid Out} end
      end
      Ans = Both
   end
end
proc {KAltSum L Ans}
   local Z Sub in
      Z = 0
      proc {Sub P Q Diff} Diff = P - Q end
      {KFold L Sub Z Ans}
   end
end

for L in [nil [1] [9 4 2]] do
   {Show {AltSum L}#{KAltSum L}}
end
