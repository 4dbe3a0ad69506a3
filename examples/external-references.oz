% A closure keeps the variables around its definition.
% Watch the CE of addtax₁: it holds
% Rate → rate₁, and the second Rate
% makes no difference. Press v on
% it.
local Rate AddTax Price in
   Rate = 20
   proc {AddTax Net ?Gross}
      Gross = Net + Net*Rate div 100
   end
   local Rate in
      Rate = 0
      {AddTax 50 Price}
   end
   {Browse Price}
end
