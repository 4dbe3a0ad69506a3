% Lists and strings. Each waits for as much of a stream as it needs, and no more.

%% List.make MakeList
fun {MakeList N}
   if N > 0 then _|{MakeList N-1} else nil end
end
%% List.withTail
fun {WithTail N Tail}
   if N > 0 then _|{WithTail N-1 Tail} else Tail end
end
%% List.is IsList
fun {IsList Xs}
   case Xs of _|Xr then {IsList Xr} else Xs == nil end
end
%% List.append Append
fun {Append Xs Ys}
   case Xs of X|Xr then X|{Append Xr Ys} [] nil then Ys end
end
%% List.member Member
fun {Member Wanted Xs}
   case Xs
   of X|Xr then if X == Wanted then true else {Member Wanted Xr} end
   [] nil then false
   end
end
%% List.length Length
fun {Length Xs} {CountFrom 0 Xs} end
%%
fun {CountFrom N Xs}
   case Xs of _|Xr then {CountFrom N+1 Xr} [] nil then N end
end
%% List.nth Nth
fun {Nth Xs N}
   case Xs of X|Xr then
      if N == 1 then X elseif N > 1 then {Nth Xr N-1}
      else raise {Exception.error kernel(type 'a position of 1 or more' N)} end
      end
   end
end
%% List.last
fun {Last Xs}
   case Xs of X|Xr then
      case Xr of nil then X else {Last Xr} end
   end
end
%% List.reverse Reverse
fun {Reverse Xs} {ReverseOnto Xs nil} end
%%
fun {ReverseOnto Xs Done}
   case Xs of X|Xr then {ReverseOnto Xr X|Done} [] nil then Done end
end
%% List.subtract
fun {Subtract Xs Unwanted}
   case Xs
   of X|Xr then if X == Unwanted then Xr else X|{Subtract Xr Unwanted} end
   [] nil then nil
   end
end
%% List.sub
fun {IsSublist Xs Ys}
   case Xs
   of X|Xr then
      case Ys of Y|Yr then {IsSublist if X == Y then Xr else Xs end Yr} [] nil then false end
   [] nil then true
   end
end
%% List.isPrefix
fun {IsPrefix Xs Ys}
   case Xs
   of X|Xr then
      case Ys of Y|Yr then X == Y andthen {IsPrefix Xr Yr} [] nil then false end
   [] nil then true
   end
end
%% List.number
fun {Numbers From To By}
   if {`inRange` From To By} then From|{Numbers From+By To By} else nil end
end
%% List.take
fun {Take Xs N} {TakeDrop Xs N $ _} end
%% List.drop
fun {Drop Xs N}
   if N =< 0 then Xs elsecase Xs of _|Xr then {Drop Xr N-1} [] nil then nil end
end
%% List.takeDrop
proc {TakeDrop Xs N ?Front ?Back}
   if N =< 0 then Front = nil Back = Xs
   elsecase Xs
   of X|Xr then More in Front = X|More {TakeDrop Xr N-1 More Back}
   [] nil then Front = nil Back = nil
   end
end
%% List.flatten Flatten
fun {Flatten X}
   if {IsList X} then {FlattenOnto X nil} else X end
end
%%
proc {FlattenOnto Xs Tail ?Flat}
   case Xs
   of X|Xr then Rest in
      if {IsList X} then {FlattenOnto X Rest Flat} else Flat = X|Rest end
      {FlattenOnto Xr Tail Rest}
   [] nil then Flat = Tail
   end
end
%% List.sort Sort
fun {Sort Xs Before}
   Half = {Length Xs} div 2
   Front Back
in
   if Half == 0 then Xs
   else
      {TakeDrop Xs Half Front Back}
      {Merge {Sort Front Before} {Sort Back Before} Before}
   end
end
%% List.merge Merge
fun {Merge Xs Ys Before}
   % As in Mozart, ties keep their order under a test such as =<, and are reversed under <.
   case Xs
   of X|Xr then
      case Ys
      of Y|Yr then if {Before X Y} then X|{Merge Xr Ys Before} else Y|{Merge Xs Yr Before} end
      [] nil then Xs
      end
   [] nil then Ys
   end
end
%% List.zip
fun {Zip Xs Ys F}
   case Xs
   of X|Xr then case Ys of Y|Yr then {F X Y}|{Zip Xr Yr F} [] nil then {`uneven` Ys} end
   [] nil then case Ys of nil then nil [] _|_ then {`uneven` Ys} end
   end
end
%% List.map Map
fun {Map Xs F}
   case Xs of X|Xr then {F X}|{Map Xr F} [] nil then nil end
end
%% List.forAll ForAll
proc {ForAll Xs P}
   case Xs of X|Xr then {P X} {ForAll Xr P} [] nil then skip end
end
%% List.foldL FoldL
fun {FoldL Xs F Sum}
   case Xs of X|Xr then {FoldL Xr F {F Sum X}} [] nil then Sum end
end
%% List.foldR FoldR
fun {FoldR Xs F Last}
   case Xs of X|Xr then {F X {FoldR Xr F Last}} [] nil then Last end
end
%% List.all All
fun {All Xs Test}
   case Xs of X|Xr then if {Test X} then {All Xr Test} else false end [] nil then true end
end
%% List.some Some
fun {Some Xs Test}
   case Xs of X|Xr then if {Test X} then true else {Some Xr Test} end [] nil then false end
end
%% List.filter Filter
fun {Filter Xs Test}
   case Xs
   of X|Xr then if {Test X} then X|{Filter Xr Test} else {Filter Xr Test} end
   [] nil then nil
   end
end
%% List.partition
proc {Partition Xs Test ?Yes ?No}
   case Xs
   of X|Xr then More in
      if {Test X} then Yes = X|More {Partition Xr Test More No}
      else No = X|More {Partition Xr Test Yes More}
      end
   [] nil then Yes = nil No = nil
   end
end
%% List.takeWhile
fun {TakeWhile Xs Test} {TakeDropWhile Xs Test $ _} end
%% List.dropWhile
fun {DropWhile Xs Test} {TakeDropWhile Xs Test _ $} end
%% List.takeDropWhile
proc {TakeDropWhile Xs Test ?Front ?Back}
   case Xs
   of X|Xr then
      if {Test X} then More in Front = X|More {TakeDropWhile Xr Test More Back}
      else Front = nil Back = Xs
      end
   [] nil then Front = nil Back = nil
   end
end
%% List.forAllTail ForAllTail
proc {ForAllTail Xs P} {ForAllTailInd Xs proc {$ _ Tail} {P Tail} end} end
%% List.allTail AllTail
fun {AllTail Xs Test} {AllTailInd Xs fun {$ _ Tail} {Test Tail} end} end
%% List.foldLTail FoldLTail
fun {FoldLTail Xs F First} {FoldLTailInd Xs fun {$ _ Sum Tail} {F Sum Tail} end First} end
%% List.foldRTail FoldRTail
fun {FoldRTail Xs F Last} {FoldRTailInd Xs fun {$ _ Tail Sum} {F Tail Sum} end Last} end
%% List.forAllTailInd
proc {ForAllTailInd Xs P} _ = {AllTailInd Xs fun {$ I Tail} {P I Tail} true end} end
%% List.allTailInd
fun {AllTailInd Xs Test}
   fun {From I Xs}
      case Xs of _|Xr then {Test I Xs} andthen {From I+1 Xr} [] nil then true end
   end
in
   {From 1 Xs}
end
%% List.foldLTailInd
fun {FoldLTailInd Xs F First}
   fun {From I Xs Sum}
      case Xs of _|Xr then {From I+1 Xr {F I Sum Xs}} [] nil then Sum end
   end
in
   {From 1 Xs First}
end
%% List.foldRTailInd
fun {FoldRTailInd Xs F Last}
   fun {From I Xs}
      case Xs of _|Xr then {F I Xs {From I+1 Xr}} [] nil then Last end
   end
in
   {From 1 Xs}
end
%% List.mapInd
fun {MapInd Xs F}
   fun {From I Xs}
      case Xs of X|Xr then {F I X}|{From I+1 Xr} [] nil then nil end
   end
in
   {From 1 Xs}
end
%% List.forAllInd
proc {ForAllInd Xs P} {ForAllTailInd Xs proc {$ I Tail} {P I Tail.1} end} end
%% List.allInd
fun {AllInd Xs Test} {AllTailInd Xs fun {$ I Tail} {Test I Tail.1} end} end
%% List.someInd
fun {SomeInd Xs Test} {Not {AllInd Xs fun {$ I X} {Not {Test I X}} end}} end
%% List.foldLInd
fun {FoldLInd Xs F First} {FoldLTailInd Xs fun {$ I Sum Tail} {F I Sum Tail.1} end First} end
%% List.foldRInd
fun {FoldRInd Xs F Last} {FoldRTailInd Xs fun {$ I Tail Sum} {F I Tail.1 Sum} end Last} end
%%
fun {Counting Test}
   % A test of one argument, for procedures that apply it to each element in turn.
   Count = {NewCell 0}
in
   fun {$ X} Count := @Count+1 {Test @Count X} end
end
%% List.filterInd
fun {FilterInd Xs Test} {Filter Xs {Counting Test}} end
%% List.partitionInd
proc {PartitionInd Xs Test ?Yes ?No} {Partition Xs {Counting Test} Yes No} end
%% List.takeWhileInd
fun {TakeWhileInd Xs Test} {TakeWhile Xs {Counting Test}} end
%% List.dropWhileInd
fun {DropWhileInd Xs Test} {DropWhile Xs {Counting Test}} end
%% List.takeDropWhileInd
proc {TakeDropWhileInd Xs Test ?Front ?Back} {TakeDropWhile Xs {Counting Test} Front Back} end
%% String.token
proc {Token Text Separator ?Word ?Rest}
   case {TakeDropWhile Text fun {$ C} C \= Separator end Word $}
   of _|After then Rest = After
   else Rest = nil
   end
end
%% String.tokens
fun {Tokens Text Separator}
   case Text of nil then nil
   else Rest in {Token Text Separator $ Rest}|{Tokens Rest Separator}
   end
end
