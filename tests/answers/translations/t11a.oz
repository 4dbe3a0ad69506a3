local C Bump Zero in
   Zero = 0
   {NewCell Zero C}
   Bump = proc {$ ?R}
      local Old New One in
         {Exchange C Old New}
         One = 1
         New = Old + One
         R = New
      end
   end
   local A in {Bump A} {Browse A} end
   local B in {Bump B} {Browse B} end
end
