% Ordre supérieur
declare Fold Compose AltSum in

Fold = proc {$ Xs F U ?R}
   case Xs of nil then R = U
   else
      case Xs of X|Xr then
         local Tmp in
            {Fold Xr F U Tmp}
            {F X Tmp R}
         end
      end
   end
end

% environnement contextuel de la procédure renvoyée : F et G
Compose = proc {$ F G ?R}
   R = proc {$ X ?Y}
      local GX in
         {G X GX}
         {F GX Y}
      end
   end
end

AltSum = proc {$ Xs ?R}
   local Moins Zero in
      Moins = proc {$ X A ?D} D = X - A end
      Zero = 0
      {Fold Xs Moins Zero R}
   end
end

{Browse {AltSum [5 3 1]}}
{Browse {{Compose fun {$ X} X+1 end fun {$ X} X*2 end} 4}}
