local Box Area P1 P2 A B C D Aire Haut Coin Res in
   A = 1 B = 2 C = 4 D = 8
   P1 = point(x:A y:B)
   P2 = point(x:C y:D)
   Box = rect(low:P1 high:P2)
   % le motif de l'argument devient un case
   Area = proc {$ Rect ?R}
      case Rect of rect(low:point(x:X1 y:Y1) high:point(x:X2 y:Y2)) then
         local DX DY in
            DX = X2 - X1
            DY = Y2 - Y1
            R = DX * DY
         end
      end
   end
   {Area Box Aire}
   Haut = Box.high
   Coin = Haut.x
   Res = result(area:Aire corner:Coin)
   {Browse Res}
end
