% A function is a procedure with one more argument.
% Press k to see the kernel text:
% the result has become the
% parameter R, and nested calls have
% temporaries.
declare
fun {Square N} N*N end
fun {Twice F X} {F {F X}} end
{Browse {Twice Square 3}}
