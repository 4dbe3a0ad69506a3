% Loops, objects, time, and what `for` is translated into.

%% Object.new New
fun {New Class Message}
   Made = {`instance` Class}
in
   {Made Message}
   Made
end
%%
proc {Noop Self Message} skip end
%% Object.send
proc {SendTo Message Class Receiver} {`,` Class Receiver Message} end
%% Class.new
fun {NewClass Parents Attributes Features Properties}
   % A field without a feature names a member that has no initial value.
   fun {Members R} {Map {Record.toListInd R} fun {$ F#X} if {IsInt F} then X else F#X end end} end
in
   {`class` 'Class.new' Parents Properties {Members Attributes} {Members Features} nil}
end
%% LockIn
proc {LockIn Lock P} lock Lock then {P} end end
%% Loop.'for' For
proc {For From To By P}
   if {`inRange` From To By} then {P From} {For From+By To By P} end
end
%% Loop.forThread ForThread
fun {ForThread From To By F Sum}
   if {`inRange` From To By} then {ForThread From+By To By F {F Sum From}} else Sum end
end
%% Loop.multiFor
proc {MultiFor Ranges P}
   _ = {MultiForThread Ranges fun {$ _ Indices} {P Indices} unit end unit}
end
%% Loop.multiForThread
fun {MultiForThread Ranges F First}
   fun {Nest Ranges Outer Sum}
      case Ranges
      of (From#To#By)|Inner then {ForThread From To By fun {$ Sum I} {Nest Inner I|Outer Sum} end Sum}
      [] nil then {F Sum {Reverse Outer}}
      end
   end
in
   {Nest Ranges nil First}
end
%% Port.sendRecv
proc {SendRecv To Message ?Reply} {Send To Message#Reply} end
%% Time.alarm Alarm
proc {Alarm Milliseconds ?Rung}
   Bell
in
   Rung = !!Bell
   thread {Delay Milliseconds} Bell = unit end
end
%%
proc {Repeater Self Message}
   % Every method of Time.repeat. The object's one attribute holds its settings.
   Usual = settings(action:dummyRep final:finalRep delay:1000 delayFun:unit number:~1 actual:~1 stop:unit)
   State = {`attribute` Self 'repeat settings'}
   if {IsDet State} then skip else State = {Record.toDictionary Usual} end
   proc {Set Key From} State.Key := {CondSelect Message From Usual.Key} end
   proc {Do Action} if {IsProcedure Action} then {Action} else {Self Action} end end
   proc {Run Stop}
      if {IsDet Stop} then skip
      elseif State.actual == 0 then {Self stop} {Do State.final}
      else
         Rung = {Alarm if State.delayFun == unit then State.delay else {State.delayFun} end}
      in
         if State.actual > 0 then State.actual := State.actual-1 end
         {Do State.action}
         {WaitOr Rung Stop}
         {Run Stop}
      end
   end
in
   case {Label Message}
   of setRepAll then {ForAll [action final delay delayFun number] proc {$ Key} {Set Key Key} end} {Set actual number}
   [] getRep then {Record.forAllInd Message proc {$ Key X} X = State.Key end}
   [] setRepAction then {Set action 1}
   [] setRepFinal then {Set final 1}
   [] setRepDelay then {Set delay 1} State.delayFun := unit
   [] setRepDelayFun then {Set delayFun 1}
   [] setRepNum then {Set number 1} {Set actual 1}
   [] go then if {IsDet State.stop} then Stop in State.stop := Stop {Run Stop} end
   [] stop then State.stop = unit State.actual := State.number
   else skip
   end
end
%% Value.byNeedFuture ByNeedFuture
proc {ByNeedFuture P ?View}
   View = !!{ByNeed fun {$} try {P} catch Exception then {Value.failed Exception} end end}
end
%% Value.byNeedDot ByNeedDot
fun {ByNeedDot R Feature}
   fun {Field} R.Feature end
in
   % What is there already is given at once. A missing field raises in whoever needs it, either way.
   if {Not {IsDet R} andthen {IsDet Feature}} then {ByNeedFuture Field}
   else try {Field} catch Exception then {Value.failed Exception} end
   end
end
%% Module.link Link
fun {LinkModules Places}
   % Files are linked before the run. Of Mozart's inner modules, only the clock is here.
   fun {ModuleAt Place}
      if {VirtualString.toAtom Place} == 'x-oz://boot/Time' then Time else {`unlinked`} end
   end
in
   {Map Places ModuleAt}
end
%% Thread.getThisPriority
fun {GetThisPriority} {Thread.getPriority {Thread.this}} end
%% Thread.setThisPriority
proc {SetThisPriority Priority} {Thread.setPriority {Thread.this} Priority} end
%% Module.apply
fun {ApplyFunctors Functors} {Map Functors fun {$ Functor} {Functor} end} end
%% Application.getArgs Application.getCmdArgs
fun {GetArguments Options}
   % There are never any arguments, so each option has its default.
   fun {HasDefault Option} {IsRecord Option} andthen {HasFeature Option default} end
in
   if {Label Options} \= record then nil
   else
      Defaults = {Map {Filter {Record.toList Options} HasDefault} fun {$ Option} {Label Option}#Option.default end}
   in
      {List.toRecord optRec 1#nil|Defaults}
   end
end
%% Bool.and And
fun {And Left Right} Left andthen Right end
%% Bool.'or' Or
fun {Or Left Right} Left orelse Right end
%% `accumulator`
fun {Accumulator Kind}
   % A list is kept with its unbound end, a number as a list of none or one.
   case Kind
   of sum then {NewCell [0]}
   [] count then {NewCell [0]}
   [] multiply then {NewCell [1]}
   [] minimize then {NewCell nil}
   [] maximize then {NewCell nil}
   else End in {NewCell End#End}
   end
end
%% `accumulate`
fun {Accumulate Total Kind}
   proc {Add Xs} List End NewEnd in
      {Exchange Total List#End List#NewEnd}
      End = {Append Xs NewEnd}
   end
   proc {Yield X} {Add [X]} {WaitNeeded @Total.2} end
   fun {Combining F}
      proc {$ X} New in
         case Total := New of [Old] then New = [{F Old X}] else New = [X] end
      end
   end
in
   case Kind
   of collect then proc {$ X} {Add [X]} end
   [] append then Add
   [] prepend then proc {$ Xs} List End NewList in {Exchange Total List#End NewList#End} NewList = {Append Xs List} end
   [] yield then Yield
   [] yieldAppend then proc {$ Xs} {ForAll Xs Yield} end
   [] sum then {Combining Number.'+'}
   [] multiply then {Combining Number.'*'}
   [] count then {Combining fun {$ N Counts} if Counts then N+1 else N end end}
   [] minimize then {Combining Min}
   [] maximize then {Combining Max}
   end
end
%% `accumulated`
fun {Accumulated Total Default}
   case @Total
   of Xs#End then End = nil Xs
   [] X|_ then X
   else {LoopDefault Default}
   end
end
%% `loopDefault`
fun {LoopDefault Default}
   case Default of X|_ then X else raise {Exception.error 'for'(noDefaultValue)} end end
end
%% `lazily`
fun {Lazily Total Run}
   Xs = @Total.1
in
   thread {WaitNeeded Xs} {Run} @Total.2 = nil end
   Xs
end
