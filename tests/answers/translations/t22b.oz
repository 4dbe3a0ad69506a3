%%% Oving 2

%% Oppgave 1 (vanlig Oz)
declare
fun {Lengde Xs}
   case Xs of nil then 0 [] _|Xr then 1 + {Lengde Xr} end
end
{Show {Lengde [a b c]}}

%% Oppgave 2: Digits i kjernespraak
declare Hjelp Digits in
proc {Hjelp Tall Akk ?Svar}
   local Liten in
      Liten = Tall < 10
      if Liten then Svar = Tall|Akk
      else
         local Siffer NyAkk Resten in
            Siffer = Tall mod 10
            NyAkk = Siffer|Akk
            Resten = Tall div 10
            {Hjelp Resten NyAkk Svar}
         end
      end
   end
end
proc {Digits N ?Svar}
   local Tom in
      Tom = nil
      {Hjelp N Tom Svar}
   end
end
local N Svar in
   N = 2048
   {Digits N Svar}
   {Browse Svar}
end
