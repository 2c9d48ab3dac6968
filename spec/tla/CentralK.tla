------------------------------ MODULE CentralK ------------------------------
(***************************************************************************)
(* The centralized k-priority queue, as in impl/centralk.                  *)
(*                                                                         *)
(* Each head has a window of cells, which other places need not know.  A   *)
(* push fills one of them if the window is no wider than its k.  Otherwise,*)
(* or if the window is full, it seals the window and publishes it together *)
(* with its own item.  So fewer than k pushes follow an item before the    *)
(* one that publishes it, whatever k the others have.                      *)
(*                                                                         *)
(* Cell <<v, i>> is offset i of the window of version v.  The item whose   *)
(* push publishes that window gets the offset after the last.              *)
(***************************************************************************)
EXTENDS ItemLog

CONSTANT FirstWidths   \* the first window is as wide as the queue's k: one of these

VARIABLE own   \* own[p], private:
               \*   filling    the version whose window p last tried to fill
               \*   untried    the cells there that it has yet to try, in order
               \*   unindexed  its items there that its view does not have yet
               \*   early      the cells of one window that it met before their publication

vars == <<clients, cell, log, view, local, turn, own>>

Width(v)  == heads[v].width
Window(v) == Run(v, 0, Width(v))

BlankWindow(v, width) == [c \in Range(Run(v, 0, width)) |-> [state |-> "blank", item |-> Nothing]]

Init == /\ \E width \in FirstWidths : LogInit(width) /\ cell = BlankWindow(1, width)
        /\ own = [p \in Places |-> [filling |-> 0, untried |-> <<>>, unindexed |-> <<>>, early |-> {}]]

Start(p) ==
    /\ At(p, "idle") /\ Call(p)
    /\ Goto(p, CASE op'[p].kind = "push"  -> [pc |-> "push"]
                 [] op'[p].kind = "pop" /\ own[p].unindexed # <<>> -> [pc |-> "catchUp"]
                 [] OTHER                 -> Front)
    /\ UNCHANGED <<cell, log, view, own>>
-----------------------------------------------------------------------------
(* Push. *)

Admits(width, k) == width <= k

Sealing(v, cells) ==
    IF cells = <<>> THEN [pc |-> "publish", head |-> v] ELSE [pc |-> "seal", head |-> v, cells |-> cells]

Filling(v, untried) == IF untried = <<>> THEN Sealing(v, Window(v)) ELSE [pc |-> "probe", head |-> v]

(* A place starts at a random offset of a window, and tries each cell once. *)
LoadHead(p) ==
    /\ At(p, "push")
    /\ IF Width(Version) = 0 \/ ~Admits(Width(Version), op[p].item.k)
       THEN Goto(p, Sealing(Version, Window(Version))) /\ UNCHANGED own
       ELSE /\ IF own[p].filling = Version THEN UNCHANGED own
               ELSE \E offset \in 0..Width(Version) - 1 :
                      own' = [own EXCEPT ![p].filling = Version, ![p].unindexed = <<>>,
                                ![p].untried = Run(Version, offset, Width(Version)) \o Run(Version, 0, offset)]
            /\ Goto(p, Filling(Version, own'[p].untried))
    /\ UNCHANGED <<clients, cell, log, view>>

Probe(p) ==
    /\ At(p, "probe")
    /\ own' = [own EXCEPT ![p].untried = Tail(@)]
    /\ LET c == Head(own[p].untried)
       IN Goto(p, IF cell[c].state = "blank" THEN [pc |-> "reserve", head |-> local[p].head, at |-> c]
                  ELSE Filling(local[p].head, own'[p].untried))
    /\ UNCHANGED <<clients, cell, log, view>>

Reserve(p) ==
    /\ At(p, "reserve")
    /\ IF cell[local[p].at].state = "blank"
       THEN cell' = [cell EXCEPT ![local[p].at].state = "reserved"] /\ Goto(p, [local[p] EXCEPT !.pc = "fill"])
       ELSE UNCHANGED cell /\ Goto(p, Filling(local[p].head, own[p].untried))
    /\ UNCHANGED <<clients, log, view, own>>

Fill(p) ==
    /\ At(p, "fill")
    /\ IF cell[local[p].at].state = "reserved"
       THEN /\ cell' = [cell EXCEPT ![local[p].at] = [state |-> "filled", item |-> op[p].item]]
            /\ own' = [own EXCEPT ![p].unindexed = Append(@, local[p].at)]
            /\ Goto(p, Returning(Nothing))
       ELSE UNCHANGED <<cell, own>> /\ Goto(p, Sealing(local[p].head, Window(local[p].head)))
    /\ UNCHANGED <<clients, log, view>>

(* Sealing does not wait for a push that has reserved a cell: it makes that push's Fill fail. *)
MustSeal(state) == state \in {"blank", "reserved"}

LoadToSeal(p) ==
    /\ At(p, "seal")
    /\ LET state == cell[Head(local[p].cells)].state
       IN Goto(p, IF MustSeal(state)
                  THEN [pc |-> "close", head |-> local[p].head, cells |-> local[p].cells, seen |-> state]
                  ELSE Sealing(local[p].head, Tail(local[p].cells)))
    /\ UNCHANGED <<clients, cell, log, view, own>>

Seal(p) ==
    /\ At(p, "close")
    /\ LET c == Head(local[p].cells)
       IN IF cell[c].state = local[p].seen
          THEN cell' = [cell EXCEPT ![c].state = "gone"] /\ Goto(p, Sealing(local[p].head, Tail(local[p].cells)))
          ELSE UNCHANGED cell /\ Goto(p, Sealing(local[p].head, local[p].cells))
    /\ UNCHANGED <<clients, log, view, own>>

Blocks(v) == [b \in 1..(Width(v) + BlockSize - 1) \div BlockSize |->
                Run(v, (b - 1) * BlockSize, Min(b * BlockSize, Width(v)))]

(* The next window is no wider than this item's k, and at most about doubles. *)
Publish(p) ==
    /\ At(p, "publish")
    /\ IF local[p].head = Version
       THEN LET mine  == <<Version, Width(Version)>>
                width == Min(op[p].item.k, 2 * Width(Version) + 1)
            IN /\ AppendBatch(Append(Blocks(Version), <<mine>>), width)
               /\ cell' = cell @@ (mine :> [state |-> "blank", item |-> op[p].item])
                               @@ BlankWindow(Version + 1, width)
               /\ Goto(p, Returning(Nothing))
       ELSE UNCHANGED <<cell, log>> /\ Goto(p, [pc |-> "push"])
    /\ UNCHANGED <<clients, view, own>>
-----------------------------------------------------------------------------
(* Pop. *)

(* `early` forgets one window when it meets the next. *)
WithEarly(early, cells) == {c \in early : \A d \in cells : c[1] = d[1]} \cup cells

(* p has read the log up to version v and found these cells.  It indexes those *)
(* that are new to it, and then its own items in the window of v.              *)
Meet(p, v, cells) ==
    LET mine == IF own[p].filling = v THEN own[p].unindexed ELSE <<>>
        New(c) == c \notin own[p].early
    IN /\ Goto(p, Indexing(SelectSeq(cells, New) \o mine))
       /\ own' = [own EXCEPT ![p].unindexed = <<>>, ![p].early = WithEarly(@, Range(mine))]

CatchUp(p) ==
    /\ At(p, "catchUp")
    /\ IF Version = view[p].version THEN Meet(p, Version, <<>>) ELSE Goto(p, StartWalk) /\ UNCHANGED own
    /\ UNCHANGED <<clients, cell, log, view>>

EndWalk(p) == WalkEnds(p) /\ Meet(p, local[p].head, local[p].cells) /\ UNCHANGED <<clients, cell, log>>

(* The fallback scans the window of the head that p has read, never a later one. *)
(* It indexes all it finds and takes nothing, so the pop checks the head again.  *)
Scanning(p, cells, refs) ==
    IF cells # <<>> THEN {[pc |-> "scan", cells |-> cells]}
    ELSE IF refs # {} THEN {Front} ELSE Ending(p, Nothing)

Fallback(p) == Scanning(p, Window(view[p].version), {})

CheckHead(p) == Check(p, Fallback(p)) /\ UNCHANGED own

Scan(p) ==
    /\ At(p, "scan")
    /\ LET c == Head(local[p].cells)
       IN IF cell[c].state = "filled" /\ c \notin own[p].early
          THEN own' = [own EXCEPT ![p].early = WithEarly(@, {c})] /\ Goto(p, [local[p] EXCEPT !.pc = "found"])
          ELSE UNCHANGED own /\ GotoAny(p, Scanning(p, Tail(local[p].cells), view[p].refs))
    /\ UNCHANGED <<clients, cell, log, view>>

IndexEarly(p) ==
    /\ At(p, "found") /\ Add(p, Head(local[p].cells))
    /\ GotoAny(p, Scanning(p, Tail(local[p].cells), view'[p].refs))
    /\ UNCHANGED <<clients, cell, log, own>>
-----------------------------------------------------------------------------
(* The steps of ItemLog that need nothing from this module. *)
Walk(p)       == WalkOn(p) /\ UNCHANGED own
IndexCell(p)  == Index(p) /\ UNCHANGED own
Sift(p)       == (\E c \in view[p].refs : SiftCell(p, c)) /\ UNCHANGED own
ClearFront(p) == At(p, "front") /\ (\E c \in Least(view[p].refs) : LookAtCell(p, c)) /\ UNCHANGED own
Take(p)       == TakeCell(p) /\ UNCHANGED own
StartSweep(p) == SweepFrom(p) /\ UNCHANGED own
Inspect(p)    == InspectCell(p) /\ UNCHANGED own
SweepOn(p)    == StepBack(p) /\ UNCHANGED own
Unlink(p)     == UnlinkSpent(p) /\ UNCHANGED own
End(p)        == Finish(p) /\ UNCHANGED own

Step(p) ==
    \/ Start(p) \/ End(p)
    \/ LoadHead(p) \/ Probe(p) \/ Reserve(p) \/ Fill(p) \/ LoadToSeal(p) \/ Seal(p) \/ Publish(p)
    \/ CatchUp(p) \/ Walk(p) \/ EndWalk(p) \/ IndexCell(p)
    \/ Sift(p) \/ ClearFront(p) \/ CheckHead(p) \/ Take(p) \/ Scan(p) \/ IndexEarly(p)
    \/ StartSweep(p) \/ Inspect(p) \/ SweepOn(p) \/ Unlink(p)

Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars
-----------------------------------------------------------------------------
NothingLost == AllLiveAreIn(Range(Window(Version)))

(* No item enters a cell after its publication, which readers would miss. *)
PublishedIsSealed == \A c \in CellsFrom(heads[Version].newest) : Gone(c) \/ cell[c].item # Nothing

(* Spec has no fairness, so any of the other places may stop for ever at any step. *)
LockFree == \A p \in Places : WF_vars(Step(p)) => []<>Idle(p)
=============================================================================
