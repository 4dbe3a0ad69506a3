declare Map Filter in
Map = proc {$ Xs F ?Ys}
   case Xs of nil then Ys = nil
   else
      case Xs of '|'(1:X 2:Xr) then
         local Y Yr in
            Ys = '|'(1:Y 2:Yr)
            {F X Y}
            {Map Xr F Yr}
         end
      end
   end
end

Filter = proc {$ Xs P ?Ys}
   case Xs of nil then Ys = nil
   else
      case Xs of '|'(1:X 2:Xr) then
         local Keep in
            {P X Keep}
            if Keep then
               local Yr in
                  Ys = '|'(1:X 2:Yr)
                  {Filter Xr P Yr}
               end
            else {Filter Xr P Ys}
            end
         end
      end
   end
end

% tests
{Browse {Map [1 2 3] fun {$ X} X*X end}}
{Browse {Filter [1 2 3 4] fun {$ X} X mod 2 == 0 end}}
