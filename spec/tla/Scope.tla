-------------------------------- MODULE Scope --------------------------------
(***************************************************************************)
(* How a group counts its jobs (internal/engine/scope.go), and how a call  *)
(* of Group.Wait hears that they have ended (waits.go).                    *)
(*                                                                         *)
(* A scope is a region, as in Finish, that has an ID only while it has     *)
(* units. Here each new ID is different, so a task with a stale one shows. *)
(* A halt is the stop of the engine or the end of the group's context:     *)
(* after either, no task of the scope starts.                              *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANTS
    Workers,
    Submits, Spawns,    \* how many tasks may come from outside, and from tasks
    Credit,             \* units that a worker takes at a time
    MayHalt,
    Fault

ASSUME Fault \in {"none", "review takes no lock", "wake takes no lock", "halt read first", "last visitor silent"}

Submitter == "submitter"
Watcher   == "watcher"      \* whoever checks the scope for a new call of Wait, or for the halt
Actors    == Workers \cup {Submitter, Watcher}

VARIABLES
    units, visitors, id,    \* the scope's; an id of 0 is none
    issued,                 \* the latest ID
    queued,                 \* pairs of a task's number and the ID that it carries
    pc, carried,            \* for each actor: its next step, and the ID that it has in hand
    credit,                 \* for each worker
    halted,
    call,                   \* of Wait: "none", "waiting" or "woken"
    covered,                \* the unfinished tasks that were queued before the call began, and their descendants
    task,                   \* for each worker, the number of the one that it has taken
    left

scope == <<units, visitors, id, issued>>
tasks == <<queued, task, covered, left>>
vars  == <<scope, tasks, pc, carried, credit, halted, call>>

Init ==
    /\ units = 0 /\ visitors = 0 /\ id = 0 /\ issued = 0 /\ queued = {}
    /\ pc = [a \in Actors |-> "idle"] /\ carried = [a \in Actors |-> 0]
    /\ credit = [w \in Workers |-> 0] /\ task = [w \in Workers |-> 0]
    /\ halted = FALSE /\ call = "none" /\ covered = {}
    /\ left = [submits |-> Submits, spawns |-> Spawns]

Go(a, from, to) == pc[a] = from /\ pc' = [pc EXCEPT ![a] = to]
Settled         == units = 0 \/ (halted /\ visitors = 0)

-----------------------------------------------------------------------------
(* Group.Submit *)

Add ==
    /\ Go(Submitter, "idle", "added") /\ left.submits > 0 /\ left' = [left EXCEPT !.submits = @ - 1]
    /\ units' = units + 1
    /\ IF id = 0 THEN id' = issued + 1 /\ issued' = id' ELSE UNCHANGED <<id, issued>>
    /\ carried' = [carried EXCEPT ![Submitter] = id']
    /\ UNCHANGED <<visitors, queued, task, covered, credit, halted, call>>

Put ==
    /\ Go(Submitter, "added", "idle") /\ queued' = queued \cup {<<left.submits + 1, carried[Submitter]>>}
    /\ UNCHANGED <<scope, task, covered, left, carried, credit, halted, call>>

Retract ==
    /\ Go(Submitter, "added", IF units = 1 THEN "review" ELSE "idle") /\ units' = units - 1
    /\ UNCHANGED <<visitors, id, issued, tasks, carried, credit, halted, call>>

-----------------------------------------------------------------------------
(* A worker. Between two tasks of one visit it is at "between". *)

Take(w) ==
    /\ Go(w, "idle", IF Fault = "halt read first" /\ halted THEN "idle" ELSE "enter") \/ Go(w, "between", "start")
    /\ \E t \in queued : /\ queued' = queued \ {t}
                         /\ task' = [task EXCEPT ![w] = t[1]] /\ carried' = [carried EXCEPT ![w] = t[2]]
    /\ UNCHANGED <<scope, covered, left, credit, halted, call>>

Enter(w) ==
    /\ Go(w, "enter", IF Fault = "halt read first" THEN "task" ELSE "start") /\ visitors' = visitors + 1
    /\ UNCHANGED <<units, id, issued, tasks, carried, credit, halted, call>>

\* A task that meets the halt gives its unit back if it is skipped, and keeps it if it is dropped.
Start(w) ==
    /\ Go(w, "start", IF halted THEN "between" ELSE "task")
    /\ \E n \in 0..(IF halted THEN 1 ELSE 0) : credit' = [credit EXCEPT ![w] = @ + n]
    /\ UNCHANGED <<scope, tasks, carried, halted, call>>

Spawn(w) ==
    /\ pc[w] = "task" /\ left.spawns > 0 /\ left' = [left EXCEPT !.spawns = @ - 1]
    /\ LET child == Submits + left.spawns
       IN /\ queued' = queued \cup {<<child, carried[w]>>}
          /\ covered' = IF task[w] \in covered THEN covered \cup {child} ELSE covered
    /\ units' = IF credit[w] = 0 THEN units + Credit ELSE units
    /\ credit' = [credit EXCEPT ![w] = IF @ = 0 THEN Credit - 1 ELSE @ - 1]
    /\ UNCHANGED <<visitors, id, issued, task, pc, carried, halted, call>>

End(w) ==
    /\ Go(w, "task", "between") /\ credit' = [credit EXCEPT ![w] = @ + 1] /\ covered' = covered \ {task[w]}
    /\ UNCHANGED <<scope, queued, task, left, carried, halted, call>>

\* ledger.leave, in two steps
Depart(w) ==
    /\ Go(w, "between", IF visitors = 1 /\ halted /\ Fault # "last visitor silent" THEN "repay, deserted" ELSE "repay")
    /\ visitors' = visitors - 1
    /\ UNCHANGED <<units, id, issued, tasks, carried, credit, halted, call>>

Repay(w) ==
    /\ Go(w, "repay", IF credit[w] > 0 /\ units = credit[w] THEN "review" ELSE "idle") \/ Go(w, "repay, deserted", "review")
    /\ units' = units - credit[w] /\ credit' = [credit EXCEPT ![w] = 0]
    /\ UNCHANGED <<visitors, id, issued, tasks, carried, halted, call>>

-----------------------------------------------------------------------------
(* Scope.review and waits.wakeIf. Each looks and acts under a lock. *)

Review(a) ==
    /\ \/ Fault # "review takes no lock" /\ Go(a, "review", "wake") /\ id' = IF units = 0 THEN 0 ELSE id
       \/ Fault = "review takes no lock" /\ Go(a, "review", IF units = 0 THEN "remove" ELSE "wake") /\ UNCHANGED id
       \/ Go(a, "remove", "wake") /\ id' = 0
    /\ UNCHANGED <<units, visitors, issued, tasks, carried, credit, halted, call>>

Woken == IF call = "waiting" THEN "woken" ELSE call

Wake(a) ==
    /\ \/ Fault # "wake takes no lock" /\ Go(a, "wake", "idle") /\ call' = IF Settled THEN Woken ELSE call
       \/ Fault = "wake takes no lock" /\ Go(a, "wake", IF Settled THEN "close" ELSE "idle") /\ UNCHANGED call
       \/ Go(a, "close", "idle") /\ call' = Woken
    /\ UNCHANGED <<scope, tasks, carried, credit, halted>>

Holding == {w \in Workers : pc[w] \in {"enter", "start", "task"}}

Wait ==
    /\ call = "none" /\ call' = "waiting" /\ Go(Watcher, "idle", "wake")
    /\ covered' = {t[1] : t \in queued} \cup {task[w] : w \in Holding}
    /\ UNCHANGED <<scope, queued, task, left, carried, credit, halted>>

Halt ==
    /\ MayHalt /\ ~halted /\ halted' = TRUE /\ Go(Watcher, "idle", "wake")
    /\ UNCHANGED <<scope, tasks, carried, credit, call>>

Next ==
    \/ Add \/ Put \/ Retract \/ Wait \/ Halt
    \/ \E w \in Workers : Take(w) \/ Enter(w) \/ Start(w) \/ Spawn(w) \/ End(w) \/ Depart(w) \/ Repay(w)
    \/ \E a \in Actors : Review(a) \/ Wake(a)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------

NoStaleID == (\A t \in queued : t[2] = id) /\ \A w \in Holding : carried[w] = id

\* Once Wait is woken, none of the tasks that it covers runs and, but for a halt, none waits.
WaitIsExact == call = "woken" => IF halted THEN \A w \in Workers : pc[w] = "task" => task[w] \notin covered ELSE covered = {}

\* The workers may be busy with other work for ever. Wait ends all the same if its tasks have, or after a halt.
AtRest   == \A a \in Actors : pc[a] = "idle"
WaitEnds == AtRest /\ (queued = {} \/ halted) => call # "waiting"

NothingIsKept == AtRest /\ units = 0 => id = 0
=============================================================================
