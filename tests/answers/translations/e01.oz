declare
fun {Sum N}
   if N==0 then 0 else N+{Sum N-1} end
end
