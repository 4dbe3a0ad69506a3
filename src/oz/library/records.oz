% The higher-order parts of the module Record. Fields are taken in the order of the arity.

%%
fun {Rebuild R Pairs} {List.toRecord {Label R} Pairs} end
%%
fun {OnPair F} fun {$ Feature#X} {F Feature X} end end
%%
fun {Unindexed F} fun {$ _ X} {F X} end end
%% Record.mapInd
proc {RecordMapInd R F ?Mapped}
   Mapped = {Record.clone R}
   {RecordForAllInd R proc {$ Feature X} {F Feature X Mapped.Feature} end}
end
%% Record.map
fun {RecordMap R F} {RecordMapInd R {Unindexed F}} end
%% Record.forAllInd
proc {RecordForAllInd R P} {ForAll {Arity R} proc {$ Feature} {P Feature R.Feature} end} end
%% Record.forAll
proc {RecordForAll R P} {ForAll {Record.toList R} P} end
%% Record.foldL
fun {RecordFoldL R F First} {FoldL {Record.toList R} F First} end
%% Record.foldR
fun {RecordFoldR R F Last} {FoldR {Record.toList R} F Last} end
%% Record.foldLInd
fun {RecordFoldLInd R F First} {FoldL {Arity R} fun {$ Sum Feature} {F Feature Sum R.Feature} end First} end
%% Record.foldRInd
fun {RecordFoldRInd R F Last} {FoldR {Arity R} fun {$ Feature Sum} {F Feature R.Feature Sum} end Last} end
%% Record.all
fun {RecordAll R Test} {All {Record.toList R} Test} end
%% Record.allInd
fun {RecordAllInd R Test} {All {Record.toListInd R} {OnPair Test}} end
%% Record.some
fun {RecordSome R Test} {Some {Record.toList R} Test} end
%% Record.someInd
fun {RecordSomeInd R Test} {Some {Record.toListInd R} {OnPair Test}} end
%%
proc {SplitRecord Split R Test ?First ?Second}
   Firsts Seconds
in
   {Split {Record.toListInd R} {OnPair Test} Firsts Seconds}
   First = {Rebuild R Firsts}
   Second = {Rebuild R Seconds}
end
%% Record.partitionInd
proc {RecordPartitionInd R Test ?Yes ?No} {SplitRecord Partition R Test Yes No} end
%% Record.partition
proc {RecordPartition R Test ?Yes ?No} {SplitRecord Partition R {Unindexed Test} Yes No} end
%% Record.filterInd
fun {RecordFilterInd R Test} {RecordPartitionInd R Test $ _} end
%% Record.filter
fun {RecordFilter R Test} {RecordPartition R Test $ _} end
%% Record.takeDropWhileInd
proc {RecordTakeDropWhileInd R Test ?Front ?Back} {SplitRecord TakeDropWhile R Test Front Back} end
%% Record.takeDropWhile
proc {RecordTakeDropWhile R Test ?Front ?Back} {SplitRecord TakeDropWhile R {Unindexed Test} Front Back} end
%% Record.takeWhileInd
fun {RecordTakeWhileInd R Test} {RecordTakeDropWhileInd R Test $ _} end
%% Record.takeWhile
fun {RecordTakeWhile R Test} {RecordTakeDropWhile R Test $ _} end
%% Record.dropWhileInd
fun {RecordDropWhileInd R Test} {RecordTakeDropWhileInd R Test _ $} end
%% Record.dropWhile
fun {RecordDropWhile R Test} {RecordTakeDropWhile R Test _ $} end
%% Record.zip
fun {RecordZip Left Right F}
   Shared = {RecordFilterInd Left fun {$ Feature _} {HasFeature Right Feature} end}
in
   {RecordMapInd Shared fun {$ Feature X} {F X Right.Feature} end}
end
