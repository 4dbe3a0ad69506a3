% How many times has each player hit the ball, and who gets the last message?
declare
fun {Player Other}
   S
   proc {Loop Ms Hits}
      case Ms
      of ball(0)|Mr then {Loop Mr Hits}
      [] ball(N)|Mr then {Send Other ball(N-1)} {Loop Mr Hits+1}
      end
   end
in
   thread {Loop S 0} end
   {NewPort S}
end
Ping Pong
Ping={Player Pong}
Pong={Player Ping}
{Send Ping ball(5)}
