declare
fun {FactAux N Acc}
   if N=<1 then Acc
   else {FactAux N-1 N*Acc}
   end
end
fun {Fact N}
   {FactAux N 1}
end
{Browse {Fact 5}}
