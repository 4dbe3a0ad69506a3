% An object is a procedure with state, made from a class.
% Watch μ for the attribute, and
% press k to see that a method is a
% procedure of self and the message.
declare
class Tally
   attr total:0
   meth init skip end
   meth add(N) total := @total + N end
   meth get($) @total end
end
Votes = {New Tally init}
for N in [2 3] do {Votes add(N)} end
{Browse {Votes get($)}}
