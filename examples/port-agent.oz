% An agent: a thread that reads the stream of a port.
% Watch μ: each Send moves the end
% of the stream. The reply comes
% back through an unbound variable.
declare
proc {Serve Messages Count}
   case Messages
   of tick|Rest then {Serve Rest Count+1}
   [] ask(Reply)|Rest then
      Reply = Count
      {Serve Rest Count}
   end
end
Inbox
Counter = {NewPort Inbox}
thread {Serve Inbox 0} end
{Send Counter tick}
{Send Counter tick}
{Browse {Send Counter ask($)} * 10}
