------------------------------- MODULE Inbox -------------------------------
(***************************************************************************)
(* A Pool's inbox: its limit, its tickets, its delayed jobs, and how it    *)
(* closes (inbox*.go and internal/strict). A step is one section under     *)
(* its lock. Every job counts against the limit, and has a ticket or a     *)
(* time. Any waiting job may be next, so keys and SetKey play no part.     *)
(* To the inbox, Block is the same as Finish.                              *)
(***************************************************************************)
EXTENDS Integers, FiniteSets

CONSTANTS
    Jobs, Workers, Limit,
    FreeWaiters,    \* for each worker
    MayDelay,       \* whether jobs may come from SubmitAt
    Fault

ASSUME Fault \in {"none", "finish takes no room", "cancel admits no one", "start ignores cancel",
                  "stop forgets picked", "closing forgets blocked", "delay ignores closing"}

VARIABLES
    stage,      \* of each job
    canceled,   \* the jobs for which Cancel has returned true
    room, owed,
    state,      \* "open", "draining" or "sealed"
    stopped

vars == <<stage, canceled, room, owed, state, stopped>>

Init ==
    /\ stage = [j \in Jobs |-> "new"] /\ canceled = {}
    /\ room = Limit /\ owed = 0 /\ state = "open" /\ stopped = FALSE

In(s, stages) == {j \in Jobs : s[j] \in stages}
Count(stages) == Cardinality(In(stage, stages))
With(j, to)   == [stage EXCEPT ![j] = to]
Max(a, b)     == IF a > b THEN a ELSE b

\* strict.Queue.AddRoom, at the end of a section that has made the stages s
AddRoom(s, n) ==
    \E admitted \in SUBSET In(s, {"blocked"}) :
        /\ Cardinality(admitted) <= Max(0, room + n)
        /\ admitted = In(s, {"blocked"}) \/ Cardinality(admitted) = Max(0, room + n)
        /\ \E timed \in SUBSET (IF MayDelay THEN admitted ELSE {}) :
              stage' = [j \in Jobs |-> IF j \in timed THEN "admitted" ELSE IF j \in admitted THEN "queued" ELSE s[j]]
        /\ room' = room + n - Cardinality(admitted)

Submit(j) ==
    /\ stage[j] = "new"
    /\ stage' = With(j, IF state # "open" THEN "refused" ELSE IF room > 0 THEN "queued" ELSE "blocked")
    /\ room' = IF stage'[j] = "queued" THEN room - 1 ELSE room
    /\ UNCHANGED <<canceled, owed, state, stopped>>

GiveUp(j) ==
    /\ stage[j] = "blocked" /\ stage' = With(j, "refused")
    /\ UNCHANGED <<canceled, room, owed, state, stopped>>

\* SubmitAt. A submitter that has waited is given room alone, and takes the lock again to add its job.
SubmitAt(j) ==
    /\ MayDelay /\ state = "open" /\ stage[j] = "new" /\ room > 0
    /\ stage' = With(j, "delayed") /\ room' = room - 1
    /\ UNCHANGED <<canceled, owed, state, stopped>>

UseRoom(j) ==
    /\ stage[j] = "admitted"
    /\ IF state = "open" \/ Fault = "delay ignores closing"
       THEN stage' = With(j, "delayed") /\ UNCHANGED room
       ELSE AddRoom(With(j, "refused"), 1)
    /\ UNCHANGED <<canceled, owed, state, stopped>>

ComeDue(j) ==
    /\ stage[j] = "delayed" /\ stage' = With(j, "queued")
    /\ UNCHANGED <<canceled, room, owed, state, stopped>>

WorkerFree == Count({"picked", "running"}) < Workers

Take(j) ==
    /\ stage[j] = "queued" /\ WorkerFree /\ AddRoom(With(j, "picked"), 1)
    /\ UNCHANGED <<canceled, owed, state, stopped>>

Start(j) ==
    /\ stage[j] = "picked" /\ ~stopped /\ stage' = With(j, "running")
    /\ UNCHANGED <<canceled, room, owed, state, stopped>>

\* inbox.adjustWaiters
Finish(j) ==
    /\ stage[j] = "running" \/ (stage[j] = "finishing" /\ WorkerFree)
    /\ LET s == With(j, IF stage[j] = "running" THEN "finishing" ELSE "running")
       IN /\ owed' = IF Fault = "finish takes no room" THEN 0
                     ELSE Max(0, Cardinality(In(s, {"finishing"})) - FreeWaiters * Workers)
          /\ AddRoom(s, owed - owed')
    /\ UNCHANGED <<canceled, state, stopped>>

End(j) ==
    /\ stage[j] = "running" /\ stage' = With(j, "ended")
    /\ UNCHANGED <<canceled, room, owed, state, stopped>>

\* Also the end of the ticket's context.
Cancel(j) ==
    /\ stage[j] \in {"queued", "picked"} /\ canceled' = canceled \cup {j}
    /\ CASE stage[j] = "picked" ->
                stage' = With(j, IF Fault = "start ignores cancel" THEN "picked" ELSE "withdrawn") /\ UNCHANGED room
         [] stage[j] = "queued" /\ Fault = "cancel admits no one" -> stage' = With(j, "withdrawn") /\ room' = room + 1
         [] OTHER -> AddRoom(With(j, "withdrawn"), 1)
    /\ UNCHANGED <<owed, state, stopped>>

Closed(j) == IF stage[j] = "blocked" /\ Fault # "closing forgets blocked" THEN "refused" ELSE stage[j]

Drain ==
    /\ state = "open" /\ state' = "draining" /\ stage' = [j \in Jobs |-> Closed(j)]
    /\ UNCHANGED <<canceled, room, owed, stopped>>

MarkStopped == ~stopped /\ stopped' = TRUE /\ UNCHANGED <<stage, canceled, room, owed, state>>

DropWaiting ==
    /\ stopped /\ state # "sealed" /\ state' = "sealed"
    /\ stage' = [j \in Jobs |-> IF stage[j] \in {"queued", "delayed"} \/ (stage[j] = "picked" /\ Fault # "stop forgets picked")
                                THEN "withdrawn" ELSE Closed(j)]
    /\ UNCHANGED <<canceled, room, owed, stopped>>

Next ==
    \/ \E j \in Jobs : Submit(j) \/ GiveUp(j) \/ Take(j) \/ Start(j) \/ Finish(j) \/ End(j) \/ Cancel(j)
    \/ \E j \in Jobs : SubmitAt(j) \/ UseRoom(j) \/ ComeDue(j)
    \/ Drain \/ MarkStopped \/ DropWaiting

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------

TakingRoom    == Count({"queued", "admitted", "delayed"})
RoomAddsUp    == state # "sealed" => room + owed + TakingRoom = Limit
WithinLimit   == TakingRoom <= Limit
FewUnfinished == TakingRoom + Count({"picked", "running", "finishing"}) <= Limit + (FreeWaiters + 1) * Workers
NoNeedlessWait == Count({"blocked"}) > 0 => room <= 0 /\ state = "open"
CancelIsTrue  == \A j \in canceled : stage[j] \notin {"running", "finishing", "ended"}

\* A job that has started resolves its own ticket, and no other is left.
TicketsResolve == state = "sealed" => Count({"queued", "delayed", "picked"}) = 0
=============================================================================
