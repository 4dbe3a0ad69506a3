% What is the balance at the end, and whose withdrawal was turned down?
declare
class Account
   attr balance
   meth init(B) balance:=B end
   meth deposit(N) balance:=@balance+N end
   meth withdraw(N ?Ok)
      if N=<@balance then balance:=@balance-N Ok=true else Ok=false end
   end
end
fun {NewActive Class Init}
   Obj={New Class Init} S
in
   thread for M in S do {Obj M} end end
   {NewPort S}
end
Bank={NewActive Account init(100)}
fun {Customer Amount} Ok in {Send Bank withdraw(Amount Ok)} {Wait Ok} Ok end
Ann=thread {Customer 70} end
Bob=thread {Delay 5} {Customer 50} end
{Delay 10}
{Send Bank deposit(15)}
{Browse Ann#Bob}
