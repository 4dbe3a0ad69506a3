local
   C={NewCell 0}
   fun {Bump}
      C:=@C+1
      @C
   end
in
   {Browse {Bump}}
   {Browse {Bump}}
end
