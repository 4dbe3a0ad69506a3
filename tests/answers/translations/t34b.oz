/*
fun {Height T}
   case T
   of leaf then 0
   [] node(left:L right:R) then
      HL = thread {Height L} end
      HR = {Height R}
   in
      1 + if HL > HR then HL else HR end
   end
end
*/
declare HeightNoyau in
HeightNoyau = proc {$ Arbre ?Res}
   case Arbre of leaf then Res = 0
   else
      case Arbre of node(left:G right:D) then
         local HG HD in
            thread {HeightNoyau G HG} end
            {HeightNoyau D HD}
            local Un Test in
               Un = 1
               Test = (HG > HD)
               if Test then Res = Un + HG else Res = Un + HD end
            end
         end
      end
   end
end
{Browse {HeightNoyau node(left:leaf right:leaf)}}
