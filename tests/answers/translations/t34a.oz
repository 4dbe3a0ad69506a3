declare
proc {Height T ?H}
   case T of leaf then H = 0
   else
      case T of node(left:L right:R) then
         local HL HR Storst B in
            thread {Height L HL} end
            {Height R HR}
            B = HL > HR      % venter til HL er bundet
            if B then Storst = HL else Storst = HR end
            H = 1 + Storst
         end
      end
   end
end

declare
Blad = node(left:leaf right:leaf)
{Browse {Height node(left:Blad right:node(left:leaf right:Blad))}}
