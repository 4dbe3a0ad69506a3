% In which order do the results reach the collector, and what is the total?
declare
Total={NewCell 0}
Results
Collector={NewPort Results}
thread {ForAll Results proc {$ R} Total:=@Total+R.2 end} end
proc {Work Name Time}
   {Delay Time}
   {Send Collector done(Name Time*2)}
end
thread {Work slow 30} end
thread {Work quick 10} end
thread {Work medium 20} end
