------------------------------- MODULE Finish -------------------------------
(***************************************************************************)
(* How Finish counts its tasks, how the tasks that wait in Finish or Block *)
(* get their worker back, and how all of that stops (internal/engine).     *)
(*                                                                         *)
(* Parking is as Scheduler shows it to be: an idle worker goes on when     *)
(* there is a task or an alert. A task is known only by its region, 0 for  *)
(* none, and by whether it was spawned after the stop. It may spawn, call  *)
(* Finish, call Block, or end. Regions are not reused.                     *)
(***************************************************************************)
EXTENDS Naturals, Sequences

CONSTANTS
    Workers,
    Spawns, Finishes, Blocks,   \* how many of each the tasks may make
    Credit,             \* units that a worker takes at a time
    MayStop, MayDie,    \* whether the engine may stop, and tasks be found dead
    Fault

ASSUME Fault \in {"none", "stop read first", "stop read on entering only", "yield forgets",
                  "idle with credit", "spawn is free", "stop wakes no waiter", "last visitor silent",
                  "block keeps worker", "block is no visitor", "block posts nothing"}

Regions == 1..(Finishes + Blocks)
Tasks   == [in : 0..Finishes, late : BOOLEAN]
NoTask  == [in |-> 0, late |-> FALSE]
NoVisit == [id |-> 0, credit |-> 0]

VARIABLES
    w,      \* for each worker: its next step, and what only it uses
    r,      \* for each region
    mail, alerted,
    queued, \* a count for each of Tasks
    stop,   \* "no", "marked" or, once every worker has been alerted, "complete"
    left

vars    == <<w, r, mail, alerted, queued, stop, left>>
stopped == stop # "no"

\* A frame of a stack is a started task. While it is in Finish, opened is the region, and saved the
\* credit of the visit that it has set aside. todo is the shared accesses left of ledger.leave.
Init ==
    /\ w = [p \in Workers |-> [pc |-> "look", todo |-> <<>>, stack |-> <<>>, visit |-> NoVisit,
                               hand |-> NoTask, sawStop |-> FALSE]]
    /\ r = [i \in Regions |-> [state |-> "unused", owner |-> {}, units |-> 0, visitors |-> 0, stack |-> <<>>,
                               call |-> "none"]]
    /\ mail = [p \in Workers |-> <<>>] /\ alerted = {}
    /\ queued = [t \in Tasks |-> IF t = NoTask THEN 1 ELSE 0]
    /\ stop = "no" /\ left = [spawns |-> Spawns, finishes |-> Finishes, blocks |-> Blocks]

At(p, pc)    == w[p].pc = pc /\ w[p].todo = <<>>
Set(p, new)  == w' = [w EXCEPT ![p] = new]
Top(p)       == w[p].stack[Len(w[p].stack)]
Awaiting(p)  == w[p].stack # <<>>       \* between tasks
Back(stack)  == IF stack = <<>> THEN "look" ELSE "await"
Suspended(i) == r[i].stack # <<>>

Settled(i, visit) ==
    \/ r[i].units = IF visit.id = i THEN visit.credit ELSE 0
    \/ stopped /\ r[i].visitors = IF visit.id = i THEN 1 ELSE 0

-----------------------------------------------------------------------------
(* ledger.leave and ledger.notify *)

Op(op, i, n) == <<[op |-> op, i |-> i, n |-> n]>>

Leaving(me) ==
    LET v == me.visit
    IN [me EXCEPT !.visit = NoVisit,
                  !.todo = @ \o (IF v.id = 0 THEN <<>> ELSE Op("depart", v.id, 0))
                             \o (IF v.credit = 0 THEN <<>> ELSE Op("repay", v.id, v.credit))]

Todo(p, op) == w[p].todo # <<>> /\ Head(w[p].todo).op = op
Item(p)     == Head(w[p].todo)
Done(p, news) ==
    Set(p, [w[p] EXCEPT !.todo = (IF news THEN Op("notify", Item(p).i, 0) ELSE <<>>) \o Tail(@)])

Depart(p) ==
    /\ Todo(p, "depart") /\ r' = [r EXCEPT ![Item(p).i].visitors = @ - 1]
    /\ Done(p, r[Item(p).i].visitors = 1 /\ stopped /\ Fault # "last visitor silent")
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

Repay(p) ==
    /\ Todo(p, "repay") /\ r' = [r EXCEPT ![Item(p).i].units = @ - Item(p).n]
    /\ Done(p, r[Item(p).i].units = Item(p).n)
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

Recheck(p) ==
    /\ Todo(p, "recheck") /\ Done(p, Settled(Item(p).i, NoVisit) /\ Fault # "yield forgets")
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

Notify(p) ==
    /\ Todo(p, "notify") /\ Done(p, FALSE)
    /\ \E o \in r[Item(p).i].owner :
          IF o = p /\ r[Item(p).i].state # "awaited" THEN UNCHANGED <<mail, alerted>>
          ELSE mail' = [mail EXCEPT ![o] = Append(@, Item(p).i)] /\ alerted' = alerted \cup {o}
    /\ UNCHANGED <<r, queued, stop, left>>

-----------------------------------------------------------------------------
(* A running task *)

Spawn(p) ==
    /\ At(p, "task") /\ left.spawns > 0 /\ left' = [left EXCEPT !.spawns = @ - 1]
    /\ LET v == w[p].visit
       IN /\ queued' = [queued EXCEPT ![[in |-> v.id, late |-> stopped]] = @ + 1]
          /\ IF v.id = 0 \/ Fault = "spawn is free" THEN UNCHANGED <<w, r>>
             ELSE /\ Set(p, [w[p] EXCEPT !.visit.credit = IF @ = 0 THEN Credit - 1 ELSE @ - 1])
                  /\ r' = [r EXCEPT ![v.id].units = IF v.credit = 0 THEN @ + Credit ELSE @]
    /\ UNCHANGED <<mail, alerted, stop>>

Open(p) ==
    /\ At(p, "task") /\ Top(p).opened = 0
    /\ left.finishes > 0 /\ left' = [left EXCEPT !.finishes = @ - 1]
    /\ LET i == left.finishes
           n == Len(w[p].stack)
       IN /\ r' = [r EXCEPT ![i].state = "body", ![i].owner = {p}, ![i].visitors = 1]
          /\ Set(p, [w[p] EXCEPT !.stack[n].opened = i, !.stack[n].saved = w[p].visit.credit,
                                 !.visit = [id |-> i, credit |-> 0]])
    /\ UNCHANGED <<mail, alerted, queued, stop>>

EndBody(p) ==
    /\ At(p, "task") /\ Top(p).opened # 0
    /\ r' = [r EXCEPT ![Top(p).opened].state = "awaited"] /\ Set(p, [w[p] EXCEPT !.pc = "await"])
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

EndTask(p) ==
    /\ At(p, "task") /\ Top(p).opened = 0
    /\ LET i    == w[p].visit.id
           rest == SubSeq(w[p].stack, 1, Len(w[p].stack) - 1)
           me   == [w[p] EXCEPT !.stack = rest, !.pc = Back(rest)]
           paid == [me EXCEPT !.visit.credit = @ + 1]
       IN Set(p, CASE i = 0 \/ stopped -> me
                   [] i # 0 /\ ~stopped /\ (p \notin r[i].owner \/ Suspended(i)) /\ Settled(i, paid.visit) -> Leaving(paid)
                   [] OTHER -> paid)
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

-----------------------------------------------------------------------------
(* Block. The function that it calls is the worst there is: like a wait    *)
(* for a group or a ticket, it returns only when no task is left queued,   *)
(* or at the stop.                                                         *)

Block(p) ==
    /\ At(p, "task") /\ Top(p).opened = 0
    /\ left.blocks > 0 /\ left' = [left EXCEPT !.blocks = @ - 1]
    /\ LET i     == Finishes + left.blocks
           n     == Len(w[p].stack)
           stack == [w[p].stack EXCEPT ![n].opened = i, ![n].saved = w[p].visit.credit]
       IN /\ r' = [r EXCEPT ![i] = [state |-> "awaited", owner |-> {p}, units |-> 1, stack |-> stack, call |-> "waiting",
                                    visitors |-> IF Fault = "block is no visitor" THEN 0 ELSE 1]]
          /\ Set(p, [w[p] EXCEPT !.stack = <<>>, !.visit = NoVisit,
                                 !.pc = IF Fault = "block keeps worker" THEN "sleep" ELSE "look"])
    /\ UNCHANGED <<mail, alerted, queued, stop>>

MayUnblock(i) ==
    \/ r[i].call = "waiting" /\ (stopped \/ \A t \in Tasks : queued[t] = 0)
    \/ r[i].call \in {"departed", "repaid"}

\* Three steps of the blocked goroutine, which holds no worker.
Unblock(i) ==
    /\ MayUnblock(i)
    /\ r' = CASE r[i].call = "waiting"  -> [r EXCEPT ![i].call = "departed", ![i].visitors = 0]
              [] r[i].call = "departed" -> [r EXCEPT ![i].call = "repaid", ![i].units = 0]
              [] r[i].call = "repaid"   -> [r EXCEPT ![i].call = "none"]
    /\ IF r[i].call = "repaid" /\ Fault # "block posts nothing"
       THEN \E o \in r[i].owner : mail' = [mail EXCEPT ![o] = Append(@, i)] /\ alerted' = alerted \cup {o}
       ELSE UNCHANGED <<mail, alerted>>
    /\ UNCHANGED <<w, queued, stop, left>>

-----------------------------------------------------------------------------
(* Between tasks: Worker.loop on an empty stack, else nextWhileAwaiting *)

Await(p) ==
    /\ At(p, "await")
    /\ LET i == Top(p).opened
           n == Len(w[p].stack)
       IN IF Settled(i, w[p].visit)
          THEN /\ r' = [r EXCEPT ![i].state = "closed"]
               /\ Set(p, [Leaving(w[p]) EXCEPT !.pc = "task", !.stack[n].opened = 0, !.stack[n].saved = 0,
                                               !.visit = [id |-> Top(p).task.in, credit |-> Top(p).saved]])
          ELSE Set(p, [w[p] EXCEPT !.pc = "look"]) /\ UNCHANGED r
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

Look(p) ==
    /\ At(p, "look") /\ alerted' = alerted \ {p}
    /\ Set(p, IF p \in alerted \/ (stopped /\ ~Awaiting(p)) THEN [w[p] EXCEPT !.pc = "mail"]
              ELSE IF stopped THEN [Leaving(w[p]) EXCEPT !.pc = "sleep"]
              ELSE [w[p] EXCEPT !.pc = "pop"])
    /\ UNCHANGED <<r, mail, queued, stop, left>>

Popping(p) == At(p, "pop") \/ At(p, "search")

Pop(p) ==
    /\ Popping(p)
    /\ \E t \in Tasks : /\ queued[t] > 0 /\ queued' = [queued EXCEPT ![t] = @ - 1]
                        /\ Set(p, [w[p] EXCEPT !.pc = "taken", !.hand = t])
    /\ UNCHANGED <<r, mail, alerted, stop, left>>

Discard(p) ==
    /\ Popping(p) /\ MayDie
    /\ \E t \in Tasks : /\ t.in # 0 /\ queued[t] > 0 /\ queued' = [queued EXCEPT ![t] = @ - 1]
                        /\ Set(p, IF t.in = w[p].visit.id THEN [w[p] EXCEPT !.visit.credit = @ + 1]
                                  ELSE [w[p] EXCEPT !.todo = Op("repay", t.in, 1)])
    /\ UNCHANGED <<r, mail, alerted, stop, left>>

Search(p) ==
    /\ At(p, "pop") /\ \A t \in Tasks : queued[t] = 0
    /\ Set(p, [(IF Fault = "idle with credit" THEN w[p] ELSE Leaving(w[p])) EXCEPT !.pc = "search"])
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

Wake(p) ==
    /\ (At(p, "search") \/ At(p, "sleep")) /\ p \in alerted
    /\ Set(p, [w[p] EXCEPT !.pc = Back(w[p].stack)])
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

\* Depth and the number of goroutines decide whether a waiter is suspended, so here it always may be.
Suspend(p) ==
    /\ At(p, "taken") /\ Awaiting(p)
    /\ r' = [r EXCEPT ![Top(p).opened].stack = w[p].stack]
    /\ Set(p, [Leaving(w[p]) EXCEPT !.stack = <<>>])
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

\* Worker.run, in three steps
Move(p) ==
    /\ At(p, "taken")
    /\ Set(p, IF Fault = "stop read first" /\ stopped THEN [w[p] EXCEPT !.pc = Back(w[p].stack), !.hand = NoTask]
              ELSE IF w[p].hand.in # w[p].visit.id THEN [Leaving(w[p]) EXCEPT !.pc = "enter"]
              ELSE [w[p] EXCEPT !.pc = IF Fault = "stop read on entering only" THEN "start blind" ELSE "start"])
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

Enter(p) ==
    /\ At(p, "enter")
    /\ LET i == w[p].hand.in
       IN /\ r' = IF i = 0 THEN r ELSE [r EXCEPT ![i].visitors = @ + 1]
          /\ Set(p, [w[p] EXCEPT !.visit.id = i, !.pc = IF Fault = "stop read first" THEN "start blind" ELSE "start"])
    /\ UNCHANGED <<mail, alerted, queued, stop, left>>

Start(p) ==
    /\ At(p, "start") \/ At(p, "start blind")
    /\ Set(p, IF stopped /\ At(p, "start") THEN [w[p] EXCEPT !.pc = Back(w[p].stack), !.hand = NoTask]
              ELSE [w[p] EXCEPT !.pc = "task", !.hand = NoTask,
                                !.stack = Append(@, [task |-> w[p].hand, opened |-> 0, saved |-> 0])])
    /\ UNCHANGED <<r, mail, alerted, queued, stop, left>>

\* ledger.nextResumable, and then yieldTo or handTo
ReadMail(p) ==
    /\ At(p, "mail")
    /\ LET Mine(i)      == p \in r[i].owner /\ Suspended(i)
           Resumable(i) == Suspended(i) /\ Settled(i, w[p].visit)
           news  == stopped /\ ~w[p].sawStop /\ Fault # "stop wakes no waiter"
           box   == mail[p] \o (IF news THEN SelectSeq([i \in Regions |-> i], Mine) ELSE <<>>)
           found == {n \in DOMAIN box : Resumable(box[n])}
           me    == [w[p] EXCEPT !.sawStop = stopped]
       IN IF found = {}
          THEN /\ mail' = [mail EXCEPT ![p] = <<>>] /\ UNCHANGED <<r, alerted>>
               /\ Set(p, IF Awaiting(p) THEN [me EXCEPT !.pc = "await"]
                         ELSE IF ~stopped THEN [me EXCEPT !.pc = "pop"]
                         ELSE [Leaving(me) EXCEPT !.pc = IF \E i \in Regions : Mine(i) THEN "sleep" ELSE "ended"])
          ELSE LET n    == CHOOSE n \in found : \A m \in found : n <= m
                   next == [Leaving(me) EXCEPT !.pc = "await", !.stack = r[box[n]].stack]
                   woke == [r EXCEPT ![box[n]].stack = <<>>]
               IN /\ mail' = [mail EXCEPT ![p] = SubSeq(box, n + 1, Len(box))]
                  /\ alerted' = alerted \cup {p}
                  /\ IF Awaiting(p)
                     THEN /\ r' = [woke EXCEPT ![Top(p).opened].stack = w[p].stack]
                          /\ Set(p, [next EXCEPT !.todo = @ \o Op("recheck", Top(p).opened, 0)])
                     ELSE r' = woke /\ Set(p, next)
    /\ UNCHANGED <<queued, stop, left>>

Stop ==
    /\ \/ MayStop /\ stop = "no" /\ stop' = "marked" /\ UNCHANGED alerted
       \/ stop = "marked" /\ stop' = "complete" /\ alerted' = Workers
    /\ UNCHANGED <<w, r, mail, queued, left>>

Work(p) ==
    \/ Depart(p) \/ Repay(p) \/ Recheck(p) \/ Notify(p) \/ Spawn(p) \/ Open(p) \/ EndBody(p) \/ EndTask(p)
    \/ Await(p) \/ Look(p) \/ Pop(p) \/ Discard(p) \/ Search(p) \/ Wake(p)
    \/ Suspend(p) \/ Move(p) \/ Enter(p) \/ Start(p) \/ ReadMail(p) \/ Block(p)

Next == (\E p \in Workers : Work(p)) \/ (\E i \in Regions : Unblock(i)) \/ Stop
Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------

Stacks  == {w[p].stack : p \in Workers} \cup {r[i].stack : i \in Regions}
Started == UNION {{s[n].task : n \in DOMAIN s} : s \in Stacks}
Waiting == {t \in Tasks : queued[t] > 0} \cup {w[p].hand : p \in Workers}

\* Once Finish has returned, none of its tasks runs and, but for a stop, none waits.
FinishIsExact ==
    \A t \in Started \cup (IF stopped THEN {} ELSE Waiting) : t.in # 0 => r[t.in].state # "closed"

\* A task in Block gets its worker back only once the function has returned.
BlockIsExact == \A i \in Regions : r[i].call = "waiting" => Suspended(i)

NothingStartsLate == \A t \in Started : ~t.late

Idle(p) == \/ At(p, "ended")
           \/ p \notin alerted /\ (At(p, "sleep") \/ (At(p, "search") /\ \A t \in Tasks : queued[t] = 0))

\* When no worker has a step left, every task has ended and, after a stop, every worker.
NoWaiterIsForgotten ==
    (stop # "marked" /\ (\A p \in Workers : Idle(p)) /\ \A i \in Regions : ~MayUnblock(i))
        => Started = {} /\ (stopped => \A p \in Workers : At(p, "ended"))
=============================================================================
