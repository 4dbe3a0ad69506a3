% raise pops frames until it meets a catch frame.
% Press x to go to the raise, and
% watch the frames that it discards:
% those products are never computed.
declare
fun {Product Xs}
   case Xs
   of nil then 1
   [] 0|_ then raise zero end
   [] X|Xr then X * {Product Xr}
   end
end
{Browse try {Product [2 3 0 5]}
        catch zero then 0 end}
