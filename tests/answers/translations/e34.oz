% Translate into the kernel language. The left subtree is measured in its own thread.
declare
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
