declare Produce Consume Strom Sum Fra Til Null in

proc {Produce I Max Ut}
   local Ferdig Neste Hale in
      Ferdig = I > Max
      Neste = I + 1
      if Ferdig then Ut = nil
      else
         Ut = I|Hale
         {Produce Neste Max Hale}
      end
   end
end

proc {Consume Inn Akk Ut}
   local Kvadrat Ny in
      case Inn of nil then Ut = Akk
      else
         case Inn of H|T then
            Kvadrat = H * H
            Ny = Akk + Kvadrat
            {Consume T Ny Ut}
         end
      end
   end
end

Fra = 1  Til = 5  Null = 0
thread {Produce Fra Til Strom} end   % produsent
thread {Consume Strom Null Sum} end  % konsument
{Wait Sum}
{Browse Sum}                         % gir 55
