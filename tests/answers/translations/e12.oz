declare
fun {MakeAdder N}
   fun {$ X} X+N end
end
fun {Compose F G}
   fun {$ X} {F {G X}} end
end
