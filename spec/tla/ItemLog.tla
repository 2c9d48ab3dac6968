------------------------------ MODULE ItemLog ------------------------------
(***************************************************************************)
(* What centralk and hybridk share, as in internal/itemlog: a log of       *)
(* published items, each place's view of it, the pop, and the sweep.       *)
(*                                                                         *)
(* An item lies in a cell, named <<source, number>>.  The log is a list of *)
(* segments, which are runs of cells, linked from newest to oldest.  One   *)
(* word points to the current head, and a compare-and-swap on it publishes.*)
(* A pop brings its view up to the head, and swaps the least cell to gone. *)
(*                                                                         *)
(* Each action but a call or a return is one access to shared memory,      *)
(* with the private work that follows it.                                  *)
(***************************************************************************)
EXTENDS Clients

CONSTANTS BlockSize,   \* cells allocated together; a segment lies within one block
          Sweeps,      \* whether a pop may sweep.  The code's pacing is left out: any may.
          Eager        \* whether to skip interleavings that cannot matter: see Goto

VARIABLES
    \* Shared.
    cell,      \* cell[c] = [state, item].  The state only rises: blank, reserved, filled, gone.
    heads,     \* every head so far, as [newest, width].  Its index is its version.
    segment,   \* segment[s] = [cells, version, older], where s is the name of its first cell
    \* Private to a place.
    view,      \* view[p] = [refs, version]: the cells it knows, and how far it has read
    local,     \* local[p]: its program counter pc, and the variables in scope there
    \* Of the model.
    turn       \* the place that must take the next step, or {} if any may

log == <<heads, segment>>

None      == <<>>         \* no cell, or no segment
Version   == Len(heads)   \* of the current head
Gone(c)   == cell[c].state = "gone"
Min(a, b) == IF a < b THEN a ELSE b
Max(a, b) == IF a > b THEN a ELSE b
Range(f)  == {f[x] : x \in DOMAIN f}

(* The cells of a source with numbers from `from` up to, but not with, `to`. *)
Run(source, from, to) == [i \in 1..to - from |-> <<source, from + i - 1>>]

LogInit(width) ==
    /\ ClientsInit
    /\ heads = <<[newest |-> None, width |-> width]>>
    /\ segment = <<>>
    /\ view = [p \in Places |-> [refs |-> {}, version |-> 1]]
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
    /\ turn' = IF Eager /\ (Idle(p) \/ next.pc = "return" \/ (next.pc = "walk" /\ ~Sweeps))
               THEN {p} ELSE {}

GotoAny(p, choices) == \E next \in choices : Goto(p, next)

Returning(result) == [pc |-> "return", result |-> result]

Finish(p) ==
    /\ At(p, "return") /\ Return(p, local[p].result) /\ Goto(p, [pc |-> "idle"])
    /\ UNCHANGED <<cell, log, view>>
-----------------------------------------------------------------------------
(* Publishing.  A batch is a sequence of runs of cells, oldest first. *)

AppendBatch(batch, width) ==
    LET name(i) == IF i = 0 THEN heads[Version].newest ELSE batch[i][1]
        index(s) == CHOOSE i \in DOMAIN batch : name(i) = s
    IN /\ heads' = Append(heads, [newest |-> name(Len(batch)), width |-> width])
       /\ segment' = segment @@ [s \in {name(i) : i \in DOMAIN batch} |->
                        [cells |-> batch[index(s)], version |-> Version + 1, older |-> name(index(s) - 1)]]
-----------------------------------------------------------------------------
(* Reading.  A place walks back from the head until it meets a segment that *)
(* it has read.  Then the queue's own spec says which cells are new to it.  *)

Walking(head, s, cells) == [pc |-> "walk", head |-> head, at |-> s, cells |-> segment[s].cells \o cells]
StartWalk == Walking(Version, heads[Version].newest, <<>>)

Unread(p, s) == s # None /\ segment[s].version > view[p].version

WalkOn(p) ==
    /\ At(p, "walk")
    /\ LET older == segment[local[p].at].older
       IN Unread(p, older) /\ Goto(p, Walking(local[p].head, older, local[p].cells))
    /\ UNCHANGED <<clients, cell, log, view>>

WalkEnds(p) ==
    /\ At(p, "walk") /\ ~Unread(p, segment[local[p].at].older)
    /\ view' = [view EXCEPT ![p].version = local[p].head]

Front           == [pc |-> "front"]
Indexing(cells) == IF cells = <<>> THEN Front ELSE [pc |-> "index", cells |-> cells]

Add(p, c) == view' = IF Gone(c) THEN view ELSE [view EXCEPT ![p].refs = @ \cup {c}]

Index(p) ==
    /\ At(p, "index") /\ Add(p, Head(local[p].cells)) /\ Goto(p, Indexing(Tail(local[p].cells)))
    /\ UNCHANGED <<clients, cell, log>>
-----------------------------------------------------------------------------
(* Popping.  A pop finds a least cell that is not gone, then checks that    *)
(* the head is still the one it has read, and only then takes the cell.     *)

Least(refs)   == {c \in refs : \A d \in refs : cell[c].item.key <= cell[d].item.key}
Discard(p, c) == view' = [view EXCEPT ![p].refs = @ \ {c}]

(* The sequential queue looks at cells in batches of its own choosing. *)
SiftCell(p, c) ==
    /\ At(p, "front") /\ Gone(c) /\ Discard(p, c) /\ Goto(p, Front)
    /\ UNCHANGED <<clients, cell, log>>

LookAtCell(p, c) ==
    /\ At(p, "front")
    /\ IF Gone(c) THEN Discard(p, c) /\ Goto(p, Front)
       ELSE UNCHANGED view /\ Goto(p, [pc |-> "check", least |-> c])
    /\ UNCHANGED <<clients, cell, log>>

(* `search` is where the pop may go on if its view is up to date, and empty. *)
Check(p, search) ==
    /\ At(p, "check") \/ (At(p, "front") /\ view[p].refs = {})
    /\ CASE Version # view[p].version -> Goto(p, StartWalk)
         [] Version = view[p].version /\ view[p].refs = {} -> GotoAny(p, search)
         [] OTHER -> Goto(p, [pc |-> "take", least |-> local[p].least])
    /\ UNCHANGED <<clients, cell, log, view>>

(* A pop that has its result returns it, perhaps after a sweep. *)
Ending(p, result) ==
    LET newest == heads[view[p].version].newest
    IN {Returning(result)} \cup
       IF Sweeps /\ newest # None THEN {[pc |-> "sweep", kept |-> newest, result |-> result]} ELSE {}

AfterLostRace(p) == {Front}

TakeCell(p) ==
    /\ At(p, "take")
    /\ LET c == local[p].least
       IN /\ cell' = [cell EXCEPT ![c].state = "gone"] /\ Discard(p, c)
          /\ GotoAny(p, IF Gone(c) THEN AfterLostRace(p) ELSE Ending(p, cell[c].item))
    /\ UNCHANGED <<clients, log>>
-----------------------------------------------------------------------------
(* Sweeping unlinks the segments whose cells are all gone, with plain       *)
(* stores.  Sweeps may overlap each other, and the walks of readers.        *)

Visiting(p, kept, s) ==
    IF s = None THEN Returning(local[p].result)
    ELSE [pc |-> "inspect", kept |-> kept, at |-> s, cells |-> segment[s].cells, result |-> local[p].result]

SweepFrom(p) ==
    /\ At(p, "sweep") /\ Goto(p, Visiting(p, local[p].kept, segment[local[p].kept].older))
    /\ UNCHANGED <<clients, cell, log, view>>

(* It stops at the first cell that is not gone, so no cells are left if the segment is spent. *)
InspectCell(p) ==
    /\ At(p, "inspect")
    /\ LET left == IF Gone(Head(local[p].cells)) THEN Tail(local[p].cells) ELSE local[p].cells
       IN Goto(p, [local[p] EXCEPT !.cells = left,
                                   !.pc = IF left \in {<<>>, local[p].cells} THEN "step" ELSE "inspect"])
    /\ UNCHANGED <<clients, cell, log, view>>

Spent(p) == local[p].cells = <<>>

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
    /\ UNCHANGED <<clients, cell, heads, view>>
-----------------------------------------------------------------------------
RECURSIVE CellsFrom(_)
CellsFrom(s) == IF s = None THEN {} ELSE Range(segment[s].cells) \cup CellsFrom(segment[s].older)

(* A live item is in the hands of an operation, or linked from the head, or in *)
(* one of the cells where items wait for publication.                          *)
AllLiveAreIn(waiting) ==
    Live \subseteq {op[p].item : p \in {q \in Places : op[q].kind = "push"}}
              \cup {local[p].result : p \in {q \in Places : "result" \in DOMAIN local[q]}}
              \cup {cell[c].item : c \in {d \in waiting \cup CellsFrom(heads[Version].newest) : ~Gone(d)}}

(* Why a pop is right: it knows every live item in the part of the log that it has read. *)
ViewIsComplete ==
    \A p \in Places : local[p].pc \in {"idle", "front", "check", "take"} =>
        \A s \in DOMAIN segment : segment[s].version <= view[p].version =>
            \A c \in Range(segment[s].cells) : Gone(c) \/ c \in view[p].refs
=============================================================================
