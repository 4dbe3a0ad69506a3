declare
proc {Insert K T ?Res}
   case T of leaf then
      local F in F = leaf Res = tree(K F F) end
   else
      case T of tree(Y L R) then
         local B S in
            B = K < Y
            if B then
               % sous-arbre gauche
               Res = tree(Y S R)
               {Insert K L S}
            else
               % sous-arbre droit
               Res = tree(Y L S)
               {Insert K R S}
            end
         end
      else Res = T
      end
   end
end

declare Arbre = tree(5 tree(2 leaf leaf) leaf)
{Browse {Insert 3 Arbre}}
{Browse {Insert 8 Arbre}}
