% Task 3 - higher-order programming
declare Fold Compose AltSum in
proc {Fold Xs F U ?R}
   case Xs of nil then R = U else
      case Xs of X|Xr then
         local T in {Fold Xr F U T} {F X T R} end
      end
   end
end
proc {Compose F G ?H}
   H = proc {$ X ?R}
      local T in
         {F X T}
         {G T R}
      end
   end
end
proc {AltSum Xs ?R}
   local P U in
      P = proc {$ X A ?S} S = X - A end
      U = 0
      {Fold Xs P U R}
   end
end

local Inc = fun {$ X} X + 1 end in
   {Show {{Compose Inc Inc} 0}}
   {Show {AltSum [4 3 2 1]}}
end
