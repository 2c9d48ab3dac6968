----------------------------- MODULE Scheduler -----------------------------
(***************************************************************************)
(* How the scheduler's workers park, wake and end (parking.go).            *)
(*                                                                         *)
(* The queue is as weak as the contract allows: a pop that overlaps any    *)
(* other operation, even another failing pop, may return nothing although  *)
(* tasks are queued. Keys play no part, so the queue is a count. A Pool's  *)
(* inbox is a second count, which a pop always sees. An alert stands for   *)
(* the news that a task waiting in Finish can go on.                       *)
(*                                                                         *)
(* A step is one access to shared state, or one section under parking.mu.  *)
(***************************************************************************)
EXTENDS Naturals

CONSTANTS
    Workers,
    Spawns,     \* how many tasks the tasks may spawn
    Alerts,     \* how many alerts they may send
    Submits,    \* how many tasks may come from outside; 0 is Run
    Fault       \* "none", or the part of the protocol to leave out

ASSUME Fault \in {"none", "no last pop", "last pops overlap", "no offer after pop",
                  "no offer after search", "no look at alert", "failed pop ends",
                  "drain ignores inbox"}

VARIABLES
    pc,         \* each worker's next step
    queued, inbox,
    overlapped, \* workers whose current pop has overlapped another operation
    holding,    \* workers whose search has found a task
    spinning,   \* a count, as in parking.idle
    parked, asleep, alerted,    \* sets of workers
    unparking,  \* pairs <<w, v>>: w has alerted v and has yet to unpark it
    submitter,  \* "idle", or "offer" between a Submit's two steps
    drain,      \* "open", "closing" (Drain has yet to look) or "draining"
    stopped,
    left        \* what remains of Spawns, Alerts and Submits

queue   == <<queued, inbox, overlapped, holding>>
lot     == <<spinning, parked, asleep>>
alerts  == <<alerted, unparking>>
outside == <<submitter, drain>>
vars    == <<pc, queue, lot, alerts, outside, stopped, left>>

Init ==
    /\ pc = [w \in Workers |-> "loop"]
    /\ queued = IF Submits = 0 THEN 1 ELSE 0
    /\ inbox = 0 /\ overlapped = {} /\ holding = {}
    /\ spinning = 0 /\ parked = {} /\ asleep = {}
    /\ alerted = {} /\ unparking = {}
    /\ submitter = "idle"
    /\ drain = IF Submits = 0 THEN "draining" ELSE "open"
    /\ stopped = FALSE
    /\ left = [spawns |-> Spawns, alerts |-> Alerts, submits |-> Submits]

Go(w, from, to) == ~stopped /\ pc[w] = from /\ pc' = [pc EXCEPT ![w] = to]

-----------------------------------------------------------------------------
(* The queue *)

Popping  == {w \in Workers : pc[w] \in {"pop", "spin pop", "last pop"}}
Pushing  == {w \in Workers : pc[w] = "push"}

BeginPop(w) ==
    /\ overlapped' = IF Popping \cup Pushing = {} THEN {} ELSE Popping \cup {w}
    /\ UNCHANGED <<queued, inbox, holding>>

PopFinds(w) ==
    /\ \/ queued > 0 /\ queued' = queued - 1 /\ UNCHANGED inbox
       \/ inbox > 0 /\ inbox' = inbox - 1 /\ UNCHANGED queued
    /\ overlapped' = overlapped \ {w}

PopFails(w) ==
    /\ inbox = 0 /\ (queued = 0 \/ w \in overlapped)
    /\ overlapped' = overlapped \ {w}
    /\ UNCHANGED <<queued, inbox, holding>>

-----------------------------------------------------------------------------
(* Sections under parking.mu *)

Unpark(w) ==
    IF w \in parked
    THEN parked' = parked \ {w} /\ asleep' = asleep \ {w} /\ spinning' = spinning + 1
    ELSE UNCHANGED lot

Offer == IF parked # {} /\ spinning = 0 THEN \E w \in parked : Unpark(w) ELSE UNCHANGED lot

OfferUnless(fault) == IF Fault = fault THEN UNCHANGED lot ELSE Offer

StopIfIdle ==
    stopped' = (asleep = Workers /\ drain # "open" /\ (inbox = 0 \/ Fault = "drain ignores inbox"))

-----------------------------------------------------------------------------
(* A busy worker: Worker.loop, Worker.Spawn and parking.alert *)

Resume(w) ==
    /\ Go(w, "loop", "task") /\ w \in alerted /\ alerted' = alerted \ {w}
    /\ UNCHANGED <<queue, lot, unparking, outside, stopped, left>>

StartPop(w) ==
    /\ Go(w, "loop", "pop") /\ w \notin alerted /\ BeginPop(w)
    /\ UNCHANGED <<lot, alerts, outside, stopped, left>>

EndPop(w) ==
    /\ \/ Go(w, "pop", "popped") /\ PopFinds(w) /\ UNCHANGED <<holding, stopped>>
       \/ /\ Go(w, "pop", "search") /\ PopFails(w)
          /\ stopped' = (Fault = "failed pop ends" /\ \A v \in Workers : pc[v] \in {"loop", "pop"})
    /\ UNCHANGED <<lot, alerts, outside, left>>

OfferAfterPop(w) ==
    /\ Go(w, "popped", "task") /\ OfferUnless("no offer after pop")
    /\ UNCHANGED <<queue, alerts, outside, stopped, left>>

StartPush(w) ==
    /\ Go(w, "task", "push") /\ left.spawns > 0 /\ left' = [left EXCEPT !.spawns = @ - 1]
    /\ queued' = queued + 1 /\ overlapped' = Popping
    /\ UNCHANGED <<inbox, holding, lot, alerts, outside, stopped>>

EndPush(w) == Go(w, "push", "pushed") /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

OfferAfterPush(w) ==
    /\ Go(w, "pushed", "task") /\ Offer
    /\ UNCHANGED <<queue, alerts, outside, stopped, left>>

Alert(w) ==
    /\ Go(w, "task", "alerting") /\ left.alerts > 0 /\ left' = [left EXCEPT !.alerts = @ - 1]
    /\ \E v \in Workers : alerted' = alerted \cup {v} /\ unparking' = unparking \cup {<<w, v>>}
    /\ UNCHANGED <<queue, lot, outside, stopped>>

UnparkAlerted(w) ==
    /\ Go(w, "alerting", "task")
    /\ \E v \in Workers : <<w, v>> \in unparking /\ unparking' = unparking \ {<<w, v>>} /\ Unpark(v)
    /\ UNCHANGED <<queue, alerted, outside, stopped, left>>

EndTask(w) == Go(w, "task", "loop") /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

-----------------------------------------------------------------------------
(* An idle worker: parking.search. It spins for no pop or one, which is    *)
(* enough, since a failed pop changes nothing that a second could use.     *)

StartSearch(w) ==
    /\ Go(w, "search", "spin") /\ spinning' = spinning + 1
    /\ UNCHANGED <<queue, parked, asleep, alerts, outside, stopped, left>>

Spin(w) ==
    /\ \/ Go(w, "spin", "end search") /\ w \in alerted /\ UNCHANGED queue
       \/ Go(w, "spin", "spin pop") /\ BeginPop(w)
       \/ Go(w, "spin pop", "end search") /\ PopFinds(w) /\ holding' = holding \cup {w}
       \/ Go(w, "spin pop", "announce") /\ PopFails(w)
    /\ UNCHANGED <<lot, alerts, outside, stopped, left>>

Announce(w) ==
    /\ \E from \in {"spin", "announce"} : Go(w, from, "look at alert")
    /\ spinning' = spinning - 1 /\ parked' = parked \cup {w}
    /\ UNCHANGED <<queue, asleep, alerts, outside, stopped, left>>

LookAtAlert(w) ==
    /\ Go(w, "look at alert", CASE w \in alerted /\ Fault # "no look at alert" -> "unpark"
                                [] Fault = "no last pop" -> "sleep"
                                [] OTHER -> "take turn")
    /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

LastPop(w) ==
    /\ \/ /\ Go(w, "take turn", "last pop") /\ BeginPop(w)
          /\ Fault = "last pops overlap" \/ \A v \in Workers : pc[v] # "last pop"
       \/ Go(w, "last pop", "unpark") /\ PopFinds(w) /\ holding' = holding \cup {w}
       \/ Go(w, "last pop", "sleep") /\ PopFails(w)
    /\ UNCHANGED <<lot, alerts, outside, stopped, left>>

UnparkSelf(w) ==
    /\ Go(w, "unpark", "end search") /\ Unpark(w)
    /\ UNCHANGED <<queue, alerts, outside, stopped, left>>

Sleep(w) ==
    /\ asleep' = asleep \cup ({w} \cap parked)
    /\ Go(w, "sleep", IF asleep' = Workers THEN "all asleep" ELSE "asleep")
    /\ UNCHANGED <<queue, spinning, parked, alerts, outside, stopped, left>>

AllAsleep(w) ==
    /\ Go(w, "all asleep", "asleep") /\ StopIfIdle
    /\ UNCHANGED <<queue, lot, alerts, outside, left>>

Wake(w) ==
    /\ Go(w, "asleep", "spin") /\ w \notin parked
    /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

EndSearch(w) ==
    /\ Go(w, "end search", "searched") /\ spinning' = spinning - 1
    /\ UNCHANGED <<queue, parked, asleep, alerts, outside, stopped, left>>

OfferAfterSearch(w) ==
    /\ Go(w, "searched", IF w \in holding THEN "task" ELSE "loop")
    /\ holding' = holding \ {w} /\ OfferUnless("no offer after search")
    /\ UNCHANGED <<queued, inbox, overlapped, alerts, outside, stopped, left>>

-----------------------------------------------------------------------------
(* Outside a Pool. Submit is allowed while the pool drains, as it is with  *)
(* a job's context, even one that has outlived its job.                    *)

Submit ==
    /\ ~stopped /\ submitter = "idle" /\ left.submits > 0
    /\ left' = [left EXCEPT !.submits = @ - 1]
    /\ inbox' = inbox + 1 /\ submitter' = "offer"
    /\ UNCHANGED <<pc, queued, overlapped, holding, lot, alerts, drain, stopped>>

OfferAfterSubmit ==
    /\ ~stopped /\ submitter = "offer" /\ submitter' = "idle" /\ Offer
    /\ UNCHANGED <<pc, queue, alerts, drain, stopped, left>>

Drain ==
    /\ ~stopped
    /\ \/ drain = "open" /\ drain' = "closing" /\ UNCHANGED stopped
       \/ drain = "closing" /\ drain' = "draining" /\ StopIfIdle
    /\ UNCHANGED <<pc, queue, lot, alerts, submitter, left>>

-----------------------------------------------------------------------------

Work(w) ==
    \/ Resume(w) \/ StartPop(w) \/ EndPop(w) \/ OfferAfterPop(w)
    \/ StartPush(w) \/ EndPush(w) \/ OfferAfterPush(w) \/ Alert(w) \/ UnparkAlerted(w) \/ EndTask(w)
    \/ StartSearch(w) \/ Spin(w) \/ Announce(w) \/ LookAtAlert(w) \/ LastPop(w) \/ UnparkSelf(w)
    \/ Sleep(w) \/ AllAsleep(w) \/ Wake(w) \/ EndSearch(w) \/ OfferAfterSearch(w)

Stopped == stopped /\ UNCHANGED vars   \* so that only a hang is a deadlock

Next == (\E w \in Workers : Work(w)) \/ Submit \/ OfferAfterSubmit \/ Drain \/ Stopped

Spec     == Init /\ [][Next]_vars
FairSpec == /\ Spec /\ WF_vars(OfferAfterSubmit) /\ WF_vars(Drain)
            /\ \A w \in Workers : WF_vars(Work(w))

-----------------------------------------------------------------------------

Sleeping(w) == pc[w] = "asleep" /\ w \in parked

\* Nothing more happens if the running tasks block for good.
Still == submitter = "idle" /\ \A w \in Workers : pc[w] = "task" \/ Sleeping(w)

NoLostWakeUp == Still => \A w \in Workers : Sleeping(w) => queued + inbox = 0 /\ w \notin alerted

EndIsExact ==
    stopped => /\ queued + inbox = 0 /\ alerted = {} /\ holding = {}
               /\ \A w \in Workers : pc[w] \notin {"popped", "task", "push", "pushed", "alerting"}

Terminates == <>stopped
=============================================================================
