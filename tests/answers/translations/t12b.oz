declare MakeAdder Compose in
MakeAdder = proc {$ N R}
   R = fun {$ X} X + N end
end
Compose = proc {$ F G R}
   R = proc {$ X S}
      local T in {G X T} {F T S} end
   end
end
{Browse {{MakeAdder 1} 2}}
