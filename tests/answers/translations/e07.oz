declare
fun {Member X Xs}
   Xs\=nil andthen (Xs.1==X orelse {Member X Xs.2})
end
fun {InRange X Lo Hi}
   X>=Lo andthen X=<Hi
end
