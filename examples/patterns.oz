% Pattern matching, clause by clause.
% Watch the environment: a match
% maps identifiers to the fields,
% and the store gains nothing.
declare
fun {Size Tree}
   case Tree
   of leaf then 0
   [] node(Left Right) then
      1 + {Size Left} + {Size Right}
   end
end
{Browse {Size node(leaf node(leaf leaf))}}
