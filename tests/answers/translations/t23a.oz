% Ejercicio 5 - arbol binario de busqueda
% Las guardas pasan a ser if adentro del case.
declare Insert
Insert = proc {$ K T ?Res}
   case T of leaf then
      local Hoja in
         Hoja = leaf
         Res = tree(K Hoja Hoja)
      end
   else
      case T of tree(Y Izq Der) then
         local Menor in
            Menor = K < Y
            if Menor then
               local NuevoIzq in
                  Res = tree(Y NuevoIzq Der)
                  {Insert K Izq NuevoIzq}
               end
            else
               local Mayor in
                  Mayor = K > Y
                  if Mayor then
                     local NuevoDer in
                        Res = tree(Y Izq NuevoDer)
                        {Insert K Der NuevoDer}
                     end
                  else Res = T
                  end
               end
            end
         end
      else Res = T
      end
   end
end

{Browse {Insert 4 {Insert 9 {Insert 5 leaf}}}}
