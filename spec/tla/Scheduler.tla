----------------------------- MODULE Scheduler -----------------------------
(***************************************************************************)
(* How workers park, wake, are resized and end (internal/parking).         *)
(*                                                                         *)
(* The queue is as weak as the contract allows: a pop that overlaps any    *)
(* other operation, even another failing pop, may return nothing although  *)
(* tasks are queued. Keys play no part, so the queue is a count. A Pool's  *)
(* inbox is a second count, which a pop always sees. An alert stands for   *)
(* the news that a task waiting in Finish or Block can go on. A worker on  *)
(* the bench is the same here whether or not its goroutine has retired.    *)
(*                                                                         *)
(* A step is one access to shared state, or one section under Lot.mu.      *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANTS
    Workers,
    Spawns,     \* how many tasks the tasks may spawn
    Alerts,     \* how many alerts they may send
    Submits,    \* how many tasks may come from outside; 0 is Run
    Gifts,      \* how many tasks workers may delegate
    Blocks,     \* how often tasks may call Block
    Resizes,    \* how often the size may change
    Fault       \* "none", or the part of the protocol to leave out

ASSUME Fault \in {"none", "no last pop", "last pops overlap", "no offer after pop",
                  "no offer after search", "no look at alert", "failed pop ends",
                  "drain ignores inbox", "gift during pop", "pop ignores crowd",
                  "no offer on benching", "no offer after resize", "pause ends", "block ends"}

VARIABLES
    pc,         \* each worker's next step
    queued, inbox,
    overlapped, \* workers whose current pop has overlapped another operation
    holding,    \* workers whose search has found a task
    spinning,   \* a count, as in Lot.idle
    parked, benched, asleep, alerted,    \* sets of workers
    size,
    unparking,  \* pairs <<w, v>>: w has alerted v and has yet to unpark it
    lent,       \* for each worker, how far its task in Block is, or "no"
    submitter,  \* "idle", or "offer" between a Submit's two steps
    drain,      \* "open", "closing" (Drain has yet to look) or "draining"
    stopped,
    left        \* what remains of each of the six constants

queue   == <<queued, inbox, overlapped, holding>>
lot     == <<spinning, parked, benched, asleep>>
alerts  == <<alerted, unparking, lent>>
outside == <<submitter, drain, size>>
vars    == <<pc, queue, lot, alerts, outside, stopped, left>>

Init ==
    /\ pc = [w \in Workers |-> "asleep"]
    /\ queued = IF Submits = 0 THEN 1 ELSE 0
    /\ inbox = 0 /\ overlapped = {} /\ holding = {}
    /\ spinning = 0 /\ parked = Workers /\ benched = {} /\ asleep = Workers
    /\ size = Cardinality(Workers)
    /\ alerted = {} /\ unparking = {} /\ lent = [w \in Workers |-> "no"]
    /\ submitter = IF Submits = 0 THEN "offer" ELSE "idle"
    /\ drain = IF Submits = 0 THEN "draining" ELSE "open"
    /\ stopped = FALSE
    /\ left = [spawns |-> Spawns, alerts |-> Alerts, submits |-> Submits,
               gifts |-> Gifts, blocks |-> Blocks, resizes |-> Resizes]

Go(w, from, to) == ~stopped /\ pc[w] = from /\ pc' = [pc EXCEPT ![w] = to]

-----------------------------------------------------------------------------
(* The queue *)

Popping  == {w \in Workers : pc[w] \in {"pop", "spin pop", "last pop"}}
Pushing  == {w \in Workers : pc[w] = "push"}

Crowded == Cardinality(Workers \ benched) > size

BeginPop(w) ==
    /\ overlapped' = IF Popping \cup Pushing = {} THEN {} ELSE Popping \cup {w}
    /\ UNCHANGED <<queued, inbox, holding>>

PopFinds(w) ==
    /\ ~Crowded \/ Fault = "pop ignores crowd"
    /\ \/ queued > 0 /\ queued' = queued - 1 /\ UNCHANGED inbox
       \/ inbox > 0 /\ inbox' = inbox - 1 /\ UNCHANGED queued
    /\ overlapped' = overlapped \ {w}

\* A pop that finds the crowd only after it has taken a task leaves that in the inbox.
PopFails(w) ==
    /\ \/ (Crowded \/ (inbox = 0 /\ (queued = 0 \/ w \in overlapped))) /\ UNCHANGED <<queued, inbox>>
       \/ Crowded /\ queued > 0 /\ queued' = queued - 1 /\ inbox' = inbox + 1
    /\ overlapped' = overlapped \ {w}
    /\ UNCHANGED holding

-----------------------------------------------------------------------------
(* Sections under Lot.mu *)

Unpark(w) ==
    IF w \in parked \cup benched
    THEN /\ parked' = parked \ {w} /\ benched' = benched \ {w} /\ asleep' = asleep \ {w}
         /\ spinning' = spinning + 1
    ELSE UNCHANGED lot

\* Ends a section that has made p the parked workers, b the benched and a those asleep.
Settle(p, b, a, offer) ==
    /\ benched' = b
    /\ IF offer /\ p # {} /\ spinning = 0
       THEN \E w \in p : parked' = p \ {w} /\ asleep' = a \ {w} /\ spinning' = 1
       ELSE parked' = p /\ asleep' = a /\ UNCHANGED spinning

Offer == Settle(parked, benched, asleep, TRUE)

OfferUnless(fault) == IF Fault = fault THEN UNCHANGED lot ELSE Offer

StopIfIdle ==
    stopped' = /\ asleep = Workers /\ drain # "open"
               /\ (\A w \in Workers : lent[w] = "no") \/ Fault = "block ends"
               /\ inbox = 0 \/ Fault = "drain ignores inbox"
               /\ size > 0 \/ queued = 0 \/ Fault = "pause ends"     \* a paused Pool goes by its counts

-----------------------------------------------------------------------------
(* A busy worker: Worker.loop, Handle.Spawn, Lot.Alert and Lot.Delegate *)

Resume(w) ==
    /\ Go(w, "loop", "task") /\ w \in alerted /\ alerted' = alerted \ {w}
    /\ lent[w] # "alerted" /\ lent' = [lent EXCEPT ![w] = IF @ = "posted" THEN "no" ELSE @]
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
    /\ UNCHANGED <<queue, lot, lent, outside, stopped>>

UnparkAlerted(w) ==
    /\ Go(w, "alerting", "task")
    /\ \E v \in Workers : <<w, v>> \in unparking /\ unparking' = unparking \ {<<w, v>>} /\ Unpark(v)
    /\ UNCHANGED <<queue, alerted, lent, outside, stopped, left>>

\* Seat.hands keeps a gift and a pop of the same worker apart.
Vacant(v) ==
    /\ v \notin holding \cup benched /\ lent[v] = "no"
    /\ \/ pc[v] \in {"spin", "announce", "take turn", "sleep", "all asleep", "asleep"}
       \/ v \in Popping /\ pc[v] # "pop" /\ Fault = "gift during pop"

Delegate(w) ==
    /\ Go(w, "task", "loop") /\ left.gifts > 0 /\ left' = [left EXCEPT !.gifts = @ - 1]
    /\ \E v \in Workers :
          Vacant(v) /\ holding' = holding \cup {v} /\ alerted' = alerted \cup {v} /\ Unpark(v)
    /\ UNCHANGED <<queued, inbox, overlapped, unparking, lent, outside, stopped>>

Block(w) ==
    /\ Go(w, "task", "loop") /\ left.blocks > 0 /\ left' = [left EXCEPT !.blocks = @ - 1]
    /\ lent[w] = "no" /\ lent' = [lent EXCEPT ![w] = "waiting"]
    /\ UNCHANGED <<queue, lot, alerted, unparking, outside, stopped>>

\* Lot.Alert, by the goroutine that is in Block
Unblock(w) ==
    /\ ~stopped
    /\ \/ /\ lent[w] = "waiting" /\ lent' = [lent EXCEPT ![w] = "alerted"]
          /\ alerted' = alerted \cup {w} /\ UNCHANGED lot
       \/ lent[w] = "alerted" /\ lent' = [lent EXCEPT ![w] = "posted"] /\ Unpark(w) /\ UNCHANGED alerted
    /\ UNCHANGED <<pc, queue, unparking, outside, stopped, left>>

EndTask(w) == Go(w, "task", "loop") /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

-----------------------------------------------------------------------------
(* An idle worker: Lot.Search. It spins for one pop, which is enough,     *)
(* since a failed pop changes nothing that a second could use.             *)

StartSearch(w) ==
    /\ Go(w, "search", "spin") /\ spinning' = spinning + 1
    /\ UNCHANGED <<queue, parked, benched, asleep, alerts, outside, stopped, left>>

Spin(w) ==
    /\ \/ Go(w, "spin", "end search") /\ w \in alerted /\ UNCHANGED queue
       \/ Go(w, "spin", "spin pop") /\ w \notin alerted /\ BeginPop(w)
       \/ Go(w, "spin pop", "end search") /\ PopFinds(w) /\ holding' = holding \cup {w}
       \/ Go(w, "spin pop", "announce") /\ PopFails(w)
    /\ UNCHANGED <<lot, alerts, outside, stopped, left>>

Announce(w) ==
    /\ Go(w, "announce", IF Fault = "no last pop" THEN "sleep" ELSE "take turn")
    /\ spinning' = spinning - 1 /\ parked' = parked \cup {w}
    /\ UNCHANGED <<queue, benched, asleep, alerts, outside, stopped, left>>

LastPop(w) ==
    /\ \/ /\ Fault = "last pops overlap" \/ \A v \in Workers : pc[v] # "last pop"
          /\ IF w \in alerted /\ Fault # "no look at alert"
             THEN Go(w, "take turn", "unpark") /\ UNCHANGED queue
             ELSE Go(w, "take turn", "last pop") /\ BeginPop(w)
       \/ Go(w, "last pop", "unpark") /\ PopFinds(w) /\ holding' = holding \cup {w}
       \/ Go(w, "last pop", "sleep") /\ PopFails(w)
    /\ UNCHANGED <<lot, alerts, outside, stopped, left>>

UnparkSelf(w) ==
    /\ Go(w, "unpark", "end search") /\ Unpark(w)
    /\ UNCHANGED <<queue, alerts, outside, stopped, left>>

Sleep(w) ==
    /\ pc[w] = "sleep"
    /\ IF w \in parked /\ Crowded
       THEN Settle(parked \ {w}, benched \cup {w}, asleep \cup {w}, Fault # "no offer on benching")
       ELSE Settle(parked, benched, asleep \cup ({w} \cap parked), FALSE)
    /\ Go(w, "sleep", IF asleep' = Workers THEN "all asleep" ELSE "asleep")
    /\ UNCHANGED <<queue, alerts, outside, stopped, left>>

AllAsleep(w) ==
    /\ Go(w, "all asleep", "asleep") /\ StopIfIdle
    /\ UNCHANGED <<queue, lot, alerts, outside, left>>

Wake(w) ==
    /\ Go(w, "asleep", "spin") /\ w \notin parked \cup benched
    /\ UNCHANGED <<queue, lot, alerts, outside, stopped, left>>

EndSearch(w) ==
    /\ Go(w, "end search", "searched") /\ spinning' = spinning - 1
    /\ UNCHANGED <<queue, parked, benched, asleep, alerts, outside, stopped, left>>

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
    /\ UNCHANGED <<pc, queued, overlapped, holding, lot, alerts, drain, size, stopped>>

OfferAfterSubmit ==
    /\ ~stopped /\ submitter = "offer" /\ submitter' = "idle" /\ Offer
    /\ UNCHANGED <<pc, queue, alerts, drain, size, stopped, left>>

Drain ==
    /\ ~stopped
    /\ \/ drain = "open" /\ drain' = "closing" /\ UNCHANGED stopped
       \/ drain = "closing" /\ drain' = "draining" /\ StopIfIdle
    /\ UNCHANGED <<pc, queue, lot, alerts, submitter, size, left>>

\* The last size is not 0, so that the pool can drain.
Resize ==
    /\ ~stopped /\ left.resizes > 0 /\ left' = [left EXCEPT !.resizes = @ - 1]
    /\ size' \in (IF left.resizes = 1 THEN 1 ELSE 0)..Cardinality(Workers)
    /\ \E back \in SUBSET benched :
          /\ LET on == Cardinality(Workers \ benched)
             IN Cardinality(back) = IF size' > on THEN size' - on ELSE 0
          /\ Settle(parked \cup back, benched \ back, asleep, Fault # "no offer after resize")
    /\ UNCHANGED <<pc, queue, alerts, submitter, drain, stopped>>

-----------------------------------------------------------------------------

Work(w) ==
    \/ Resume(w) \/ StartPop(w) \/ EndPop(w) \/ OfferAfterPop(w)
    \/ StartPush(w) \/ EndPush(w) \/ OfferAfterPush(w) \/ Alert(w) \/ UnparkAlerted(w)
    \/ Delegate(w) \/ Block(w) \/ Unblock(w) \/ EndTask(w)
    \/ StartSearch(w) \/ Spin(w) \/ Announce(w) \/ LastPop(w) \/ UnparkSelf(w)
    \/ Sleep(w) \/ AllAsleep(w) \/ Wake(w) \/ EndSearch(w) \/ OfferAfterSearch(w)

Stopped == stopped /\ UNCHANGED vars   \* so that only a hang is a deadlock

Next == (\E w \in Workers : Work(w)) \/ Submit \/ OfferAfterSubmit \/ Drain \/ Resize \/ Stopped

Spec     == Init /\ [][Next]_vars
FairSpec == /\ Spec /\ WF_vars(OfferAfterSubmit) /\ WF_vars(Drain) /\ WF_vars(Resize)
            /\ \A w \in Workers : WF_vars(Work(w))

-----------------------------------------------------------------------------

Sleeping(w) == pc[w] = "asleep" /\ w \in parked \cup benched
Busy        == holding \cup {w \in Workers : pc[w] \in {"popped", "task", "push", "pushed", "alerting"}}

\* Nothing more happens if the running tasks block for good.
Still == submitter = "idle" /\ \A w \in Workers : (pc[w] = "task" \/ Sleeping(w)) /\ lent[w] # "alerted"

NoLostWakeUp ==
    Still => /\ queued + inbox > 0 => Cardinality(Busy) >= size
             /\ \A w \in Workers : Sleeping(w) => w \notin alerted

EndIsExact == stopped => queued + inbox = 0 /\ alerted = {} /\ Busy = {} /\ \A w \in Workers : lent[w] = "no"

\* No pop can give a task to a worker that has one, or while size workers are busy.
OneTaskEach == holding \cap Popping = {}
WithinSize  == \A w \in Popping : ENABLED PopFinds(w) => Cardinality(Busy) < size

Terminates == <>stopped
=============================================================================
