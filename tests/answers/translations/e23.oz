% Binary search trees: leaf or tree(Key Left Right).
% Give the kernel language form of Insert.
declare
fun {Insert K T}
   case T
   of leaf then tree(K leaf leaf)
   [] tree(Y L R) andthen K < Y then tree(Y {Insert K L} R)
   [] tree(Y L R) andthen K > Y then tree(Y L {Insert K R})
   else T
   end
end
