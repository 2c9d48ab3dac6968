------------------------------ MODULE ItemLog ------------------------------
(***************************************************************************)
(* What centralk and hybridk share, as in internal/itemlog: a log of       *)
(* published items, each place's view of it, the pop, and the sweep.       *)
(*                                                                         *)
(* An item lies in a cell, named <<source, number>>.  The log is a list of *)
(* numbered segments, which are sets of cells, linked from newest to       *)
(* oldest.  A compare-and-swap on the word that holds the head publishes.  *)
(* A pop brings its view up to the head, and swaps the least cell to gone. *)
(* A view in debt indexes only a least cell of a segment, its lead.  The   *)
(* rest fall due when the lead goes, and a pop indexes them before a take. *)
(*                                                                         *)
(* Each action but a call, a return or IndexDue is one access to shared    *)
(* memory, with the private work that follows it.                          *)
(***************************************************************************)
EXTENDS Clients, Bags

CONSTANTS BlockSize,   \* cells allocated together; a segment lies within one block
          Sweeps,      \* whether a pop may sweep.  The code's pacing is left out: any may.
          Debt,        \* whether a view may be in debt.  Its credit is left out: any may be.
          Gatherers,   \* the places that may gather between their operations
          Eager        \* whether to skip interleavings that cannot matter: see Goto

VARIABLES
    \* Shared.
    cell,      \* cell[c] = [state, item].  The state only rises: blank, reserved, filled, gone.
    head,      \* [version, width].  The version is the number of the newest segment, or 1.
    segment,   \* segment[s] = [cells, older]
    \* Private to a place.
    view,      \* view[p]:
               \*   refs   a bag of the cells that it knows
               \*   pins   those that it has not indexed: a set of [lead, rest]
               \*   head   how far it has read
               \*   got    what its PopBatch has taken so far
               \*   looks  of the model, for PushesNeverRestartAPop
               \*   owed   of the model, for GatherIsComplete
    local,     \* local[p]: its program counter pc, and the variables in scope there
    \* Of the model.
    turn       \* the place that must take the next step, or {} if any may

log == <<head, segment>>

None      == 0   \* no segment
Newest(h) == IF h.version = 1 THEN None ELSE h.version
Refs(p)   == BagToSet(view[p].refs)
Gone(c)   == cell[c].state = "gone"
Min(a, b) == IF a < b THEN a ELSE b
Max(a, b) == IF a > b THEN a ELSE b
Range(f)  == {f[x] : x \in DOMAIN f}

(* The cells of a source with numbers from `from` up to, but not with, `to`. *)
Run(source, from, to) == [i \in 1..to - from |-> <<source, from + i - 1>>]

(* What a push or a batch of pushes carries. *)
Carried(o) == CASE o.kind = "push" -> <<o.item>> [] o.kind = "pushes" -> o.items [] OTHER -> <<>>

LogInit(width) ==
    /\ ClientsInit
    /\ head = [version |-> 1, width |-> width]
    /\ segment = <<>>
    /\ view = [p \in Places |-> [refs |-> EmptyBag, pins |-> {}, head |-> head, got |-> <<>>, looks |-> 0, owed |-> {}]]
    /\ local = [p \in Places |-> [pc |-> "idle"]]
    /\ turn = {}

(***************************************************************************)
(* An eager model lets no other place in between a call and its first      *)
(* access, or between the last access and the return.  That loses nothing: *)
(* a shorter operation has fewer linearizations, and is more often alone.  *)
(* Nor does it interrupt a walk along links that no sweep can change.      *)
(***************************************************************************)
At(p, pc) == local[p].pc = pc /\ turn \subseteq {p}

Goto(p, next) ==
    /\ local' = [local EXCEPT ![p] = next]
    /\ turn' = IF Eager /\ (local[p].pc = "idle" \/ next.pc = "return" \/ (next.pc = "walk" /\ ~Sweeps))
               THEN {p} ELSE {}

GotoAny(p, choices) == \E next \in choices : Goto(p, next)

Returning(result) == [pc |-> "return", result |-> result]

Finish(p) ==
    /\ At(p, "return") \/ At(p, "tidy")
    /\ Return(p, local[p].result) /\ Goto(p, [pc |-> "idle"])
    /\ view' = [view EXCEPT ![p].got = <<>>, ![p].looks = 0]
    /\ UNCHANGED <<cell, log>>

(* A gather is no operation of the clients, so Idle(p) holds throughout. *)
BeginGather(p, first) ==
    /\ At(p, "idle") /\ p \in Gatherers /\ Goto(p, first)
    /\ view' = [view EXCEPT ![p].owed =
                  {x \in Live : x.place # p /\ x \notin Range(Carried(op[x.place]))}]
    /\ UNCHANGED <<clients, cell, log>>
-----------------------------------------------------------------------------
(* Publishing.  Each block with a live cell becomes a segment of those. *)

AppendBatch(blocks, live, width) ==
    LET Some(cells) == cells # {}
        batch == SelectSeq([i \in DOMAIN blocks |-> Range(blocks[i]) \cap live], Some)
        v     == head.version
    IN /\ head' = [version |-> v + Len(batch), width |-> width]
       /\ segment' = segment @@ [s \in v + 1..v + Len(batch) |->
                        [cells |-> batch[s - v], older |-> IF s = v + 1 THEN Newest(head) ELSE s - 1]]
-----------------------------------------------------------------------------
(* Popping.  A pop clears the front of its view, loads the head, reads up to  *)
(* it, and takes the least cell.  It takes effect at that load, so it must    *)
(* start again if a cell leaves the view afterwards, and for no other reason. *)

Front  == [pc |-> "front"]
Taking == [pc |-> "take"]

AfterReading(p)  == {Taking}
AfterGap(p)      == {Front}
AfterLateSift(p) == {Front}
AfterLostRace(p) == {Front}

(* A pop that has its result returns it, perhaps after a purge or a sweep. *)
Ending(result) == {Returning(result)} \cup IF Sweeps THEN {[pc |-> "tidy", result |-> result]} ELSE {}

With(v, cells) == [v EXCEPT !.refs = @ (+) SetToBag(cells)]
LeastOf(cells) == {c \in cells : \A d \in cells : cell[c].item.key <= cell[d].item.key}
NoneTaken      == \A c \in DOMAIN cell : Gone(c) => cell[c].item = Nothing

(* A pin is due when it has no lead.  A cell may be in the view twice, but in only one pin. *)
NoLead     == <<>>
Due(v)     == {pin \in v.pins : pin.lead = NoLead}
Indexed(v) == BagToSet(v.refs (-) SetToBag(UNION {pin.rest : pin \in v.pins}))
Ready(v)   == Due(v) = {}
Least(p)   == IF Ready(view[p]) THEN LeastOf(Indexed(view[p])) ELSE {}

(* The ways to index some cells: all of them, or in debt only a lead. *)
Leads(cells) == LeastOf(cells)
Pinnings(cells) ==
    {{}} \cup IF Debt /\ Cardinality(cells) > 1 THEN {{[lead |-> c, rest |-> cells \ {c}]} : c \in Leads(cells)} ELSE {}

Discard(v, c) ==
    LET Without(pin) == IF pin.lead = c THEN [pin EXCEPT !.lead = NoLead]
                        ELSE IF c \in Indexed(v) THEN pin ELSE [pin EXCEPT !.rest = @ \ {c}]
    IN [v EXCEPT !.refs = @ (-) SetToBag({c}), !.pins = {pin \in {Without(old) : old \in @} : pin.rest # {}}]

(* Where a pop goes on with v, a view that is up to date.  `search` is for an empty one. *)
Choosing(v, search, otherwise) ==
    IF v.refs # EmptyBag THEN otherwise ELSE IF v.got # <<>> THEN Ending(InBatch(v.got)) ELSE search

(* A walk has come to segment s.  It indexes the cells that are not `known`, *)
(* and looks at none.  If it runs out early, a sweep has left a gap.  Then   *)
(* it goes on to `then`, or if that is Taking, as a pop does.                *)
Visit(p, v, walk, s, search) ==
    LET gap    == s <= walk.after
        wanted == IF gap THEN {} ELSE segment[s].cells \ walk.known
        next   == With(v, wanted)
    IN /\ \E pins \in Pinnings(wanted) : view' = [view EXCEPT ![p] = [next EXCEPT !.pins = @ \cup pins]]
       /\ GotoAny(p, IF ~gap /\ walk.unread > 1 THEN {[walk EXCEPT !.at = s, !.unread = @ - 1]}
                     ELSE IF walk.then # Taking THEN {walk.then}
                     ELSE IF gap THEN AfterGap(p) ELSE Choosing(next, search, AfterReading(p)))

StartWalk(p, v, known, then, search) ==
    Visit(p, [v EXCEPT !.head = head],
          [pc |-> "walk", at |-> None, after |-> v.head.version, unread |-> head.version - v.head.version,
           known |-> known, then |-> then],
          head.version, search)

WalkOn(p, search) ==
    /\ At(p, "walk") /\ Visit(p, view[p], local[p], segment[local[p].at].older, search)
    /\ UNCHANGED <<clients, cell, log>>

(* A place reads the log before it adds `mine`, its own unpublished pushes. *)
ReadLog(p, known, mine, then) ==
    /\ At(p, "catchUp")
    /\ IF head = view[p].head THEN view' = [view EXCEPT ![p] = With(@, mine)] /\ Goto(p, then)
       ELSE StartWalk(p, With(view[p], mine), known, then, {})
    /\ UNCHANGED <<clients, cell, log>>

(* The sequential queue, a pin that is due and a purge look at cells of their own choosing. *)
SiftCell(p, c) ==
    /\ At(p, "front") \/ At(p, "take") \/ At(p, "tidy")
    /\ Gone(c) /\ c \in Indexed(view[p]) \cup UNION {pin.rest : pin \in Due(view[p])}
    /\ view' = [view EXCEPT ![p] = Discard(@, c)]
    /\ GotoAny(p, IF local[p] = Taking THEN AfterLateSift(p) ELSE {local[p]})
    /\ UNCHANGED <<clients, cell, log>>

IndexRest(p) ==
    /\ At(p, "front") \/ At(p, "take") \/ At(p, "tidy")
    /\ \E pin \in Due(view[p]) : \E pins \in Pinnings(pin.rest) : view' = [view EXCEPT ![p].pins = (@ \ {pin}) \cup pins]
    /\ Goto(p, local[p]) /\ UNCHANGED <<clients, cell, log>>

LookAtCell(p, c) ==
    /\ At(p, "front")
    /\ IF Gone(c) THEN view' = [view EXCEPT ![p] = Discard(@, c)] /\ Goto(p, Front)
       ELSE UNCHANGED view /\ Goto(p, [pc |-> "check"])
    /\ UNCHANGED <<clients, cell, log>>

Check(p, known, search) ==
    /\ At(p, "check") \/ (At(p, "front") /\ Refs(p) = {})
    /\ LET v == [view[p] EXCEPT !.looks = IF NoneTaken THEN @ + 1 ELSE 0]
       IN IF head = v.head THEN view' = [view EXCEPT ![p] = v] /\ GotoAny(p, Choosing(v, search, {Taking}))
          ELSE StartWalk(p, v, known, Taking, search)
    /\ UNCHANGED <<clients, cell, log>>

(* A batch takes one cell after another, and all take effect at the one load of the head. *)
TakeCell(p, c) ==
    /\ At(p, "take")
    /\ cell' = [cell EXCEPT ![c].state = "gone"]
    /\ LET v   == Discard(view[p], c)
           got == Append(v.got, cell[c].item)
       IN IF Gone(c) \/ op[p].kind = "pop"
          THEN /\ view' = [view EXCEPT ![p] = v]
               /\ GotoAny(p, IF Gone(c) THEN AfterLostRace(p) ELSE Ending(cell[c].item))
          ELSE /\ view' = [view EXCEPT ![p] = [v EXCEPT !.got = got]]
               /\ GotoAny(p, IF Len(got) = op[p].n THEN Ending(InBatch(got))
                             ELSE IF v.refs = EmptyBag THEN {Front} ELSE {Taking})
    /\ UNCHANGED <<clients, log>>
-----------------------------------------------------------------------------
(* Sweeping unlinks the segments whose cells are all gone, with plain       *)
(* stores.  Sweeps may overlap each other, and the walks of readers.        *)

Visiting(p, kept, s) ==
    IF s = None THEN Returning(local[p].result)
    ELSE [pc |-> "inspect", kept |-> kept, at |-> s, cells |-> segment[s].cells, result |-> local[p].result]

SweepFrom(p) ==
    /\ At(p, "tidy")
    /\ LET kept == Newest(view[p].head) IN kept # None /\ Goto(p, Visiting(p, kept, segment[kept].older))
    /\ UNCHANGED <<clients, cell, log, view>>

First(cells) == CHOOSE c \in cells : \A d \in cells : c[2] <= d[2]

(* It stops at the first cell that is not gone, so no cells are left if the segment is spent. *)
InspectCell(p) ==
    /\ At(p, "inspect")
    /\ LET c    == First(local[p].cells)
           left == IF Gone(c) THEN local[p].cells \ {c} ELSE local[p].cells
       IN Goto(p, [local[p] EXCEPT !.cells = left,
                                   !.pc = IF left \in {{}, local[p].cells} THEN "step" ELSE "inspect"])
    /\ UNCHANGED <<clients, cell, log, view>>

Spent(p) == local[p].cells = {}

StepBack(p) ==
    /\ At(p, "step")
    /\ LET older == segment[local[p].at].older
       IN Goto(p, IF Spent(p) THEN [local[p] EXCEPT !.pc = "unlink", !.at = older]
                  ELSE Visiting(p, local[p].at, older))
    /\ UNCHANGED <<clients, cell, log, view>>

UnlinkSpent(p) ==
    /\ At(p, "unlink")
    /\ segment' = [segment EXCEPT ![local[p].kept].older = local[p].at]
    /\ Goto(p, Visiting(p, local[p].kept, local[p].at))
    /\ UNCHANGED <<clients, cell, head, view>>
-----------------------------------------------------------------------------
RECURSIVE CellsFrom(_)
CellsFrom(s) == IF s = None THEN {} ELSE segment[s].cells \cup CellsFrom(segment[s].older)

Published == CellsFrom(Newest(head))

(* A live item is in the hands of an operation, or linked from the head, or in *)
(* one of the cells where items wait for publication.                          *)
AllLiveAreIn(waiting) ==
    Live \subseteq UNION {Range(Carried(op[p])) \cup Range(view[p].got) : p \in Places}
              \cup UNION {ItemsIn(local[p].result) : p \in {q \in Places : "result" \in DOMAIN local[q]}}
              \cup {cell[c].item : c \in {d \in waiting \cup Published : ~Gone(d)}}

(* Why a pop is right: it knows every live item in the part of the log that it has read. *)
ViewIsComplete ==
    \A p \in Places : local[p].pc # "walk" =>
        \A s \in DOMAIN segment : s <= view[p].head.version =>
            \A c \in segment[s].cells : Gone(c) \/ c \in Refs(p)

(* After a gather, the place's next look finds every item whose push had returned. *)
GatherIsComplete ==
    \A p \in Places : local[p].pc = "idle" =>
        view[p].owed \subseteq {cell[c].item : c \in {d \in DOMAIN cell : Gone(d)} \cup Refs(p) \cup Published}

(* While no item has been taken, a pop looks once, and once more after a search. *)
PushesNeverRestartAPop == \A p \in Places : view[p].looks <= 2
=============================================================================
