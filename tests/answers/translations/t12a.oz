declare
fun {MakeAdder N}
   fun {$ X} X+N end
end
fun {Compose F G}
   fun {$ X} {F {G X}} end
end

%%%%%%%% translation %%%%%%%%
declare MakeAdderK ComposeK in
MakeAdderK = proc {$ N ?P}
   P = proc {$ X ?Y} Y = X + N end
end
ComposeK = proc {$ F G ?P}
   P = proc {$ X ?Y}
      local Mid in
         {G X Mid}
         {F Mid Y}
      end
   end
end

local Double = fun {$ X} 2*X end in
   {Browse {{Compose Double {MakeAdder 3}} 4}}
   {Browse {{ComposeK Double {MakeAdderK 3}} 4}}
end
