declare
proc {Check X}
   if X<0 then raise negative(X) end else {Browse ok(X)} end
end
proc {Process X}
   try {Check X}
   finally {Browse done}
   end
end
