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
(* Cell <<v, i>> is offset i of the window of version v.  The items whose  *)
(* push publishes that window get the offsets after the last.              *)
(***************************************************************************)
EXTENDS ItemLog

CONSTANT FirstWidths   \* the first window is as wide as the queue's k: one of these

VARIABLE own   \* own[p], private:
               \*   filling    the version whose window p last tried to fill
               \*   untried    the cells there that it has yet to try, in order
               \*   unindexed  its items there that its view does not have yet
               \*   early      the cells of one window that it met before their publication

vars == <<clients, cell, log, view, local, turn, own>>

Window(h) == Run(h.version, 0, h.width)

BlankWindow(h) == [c \in Range(Window(h)) |-> [state |-> "blank", item |-> Nothing]]

Init == /\ \E width \in FirstWidths : LogInit(width) /\ cell = BlankWindow(head)
        /\ own = [p \in Places |-> [filling |-> 0, untried |-> <<>>, unindexed |-> <<>>, early |-> {}]]

Start(p) ==
    /\ At(p, "idle") /\ Call(p)
    /\ Goto(p, IF Carried(op'[p]) # <<>> THEN [pc |-> "push"]
               ELSE IF own[p].unindexed # <<>> THEN [pc |-> "catchUp"] ELSE Front)
    /\ UNCHANGED <<cell, log, view, own>>
-----------------------------------------------------------------------------
(* Push.  A batch of a block or more never enters the window: it publishes.  *)
(* A smaller one is a loop of pushes, so here it must have only one item.    *)

Item(p)  == Carried(op[p])[1]
Large(p) == op[p].kind = "pushes" /\ Len(op[p].items) >= BlockSize

Admits(width, k) == width <= k

(* `live` is the cells that the place has found filled. *)
Sealing(h, cells, live) == [pc |-> IF cells = <<>> THEN "publish" ELSE "seal", head |-> h, cells |-> cells, live |-> live]
SealAll(h)              == Sealing(h, Window(h), {})

Filling(h, untried) == IF untried = <<>> THEN SealAll(h) ELSE [pc |-> "probe", head |-> h]

(* A place starts at a random offset of a window, and tries each cell once. *)
LoadHead(p) ==
    /\ At(p, "push")
    /\ IF head.width = 0 \/ Large(p) \/ ~Admits(head.width, Item(p).k)
       THEN Goto(p, SealAll(head)) /\ UNCHANGED own
       ELSE /\ IF own[p].filling = head.version THEN UNCHANGED own
               ELSE \E offset \in 0..head.width - 1 :
                      own' = [own EXCEPT ![p].filling = head.version, ![p].unindexed = <<>>,
                                ![p].untried = Run(head.version, offset, head.width) \o Run(head.version, 0, offset)]
            /\ Goto(p, Filling(head, own'[p].untried))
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
       THEN /\ cell' = [cell EXCEPT ![local[p].at] = [state |-> "filled", item |-> Item(p)]]
            /\ own' = [own EXCEPT ![p].unindexed = Append(@, local[p].at)]
            /\ Goto(p, Returning(Nothing))
       ELSE UNCHANGED <<cell, own>> /\ Goto(p, SealAll(local[p].head))
    /\ UNCHANGED <<clients, log, view>>

(* Sealing does not wait for a push that has reserved a cell: it makes that push's Fill fail. *)
MustSeal(state) == state \in {"blank", "reserved"}

LoadToSeal(p) ==
    /\ At(p, "seal")
    /\ LET c == Head(local[p].cells)
       IN Goto(p, IF MustSeal(cell[c].state) THEN [pc |-> "close", seen |-> cell[c].state] @@ local[p]
                  ELSE Sealing(local[p].head, Tail(local[p].cells),
                               local[p].live \cup IF cell[c].state = "filled" THEN {c} ELSE {}))
    /\ UNCHANGED <<clients, cell, log, view, own>>

SealIf(p, expected) ==
    /\ At(p, "close")
    /\ LET c == Head(local[p].cells)
           swaps == cell[c].state = expected
       IN /\ cell' = IF swaps THEN [cell EXCEPT ![c].state = "gone"] ELSE cell
          /\ Goto(p, Sealing(local[p].head, IF swaps THEN Tail(local[p].cells) ELSE local[p].cells, local[p].live))
    /\ UNCHANGED <<clients, log, view, own>>

Seal(p) == At(p, "close") /\ SealIf(p, local[p].seen)

Blocks(cells) == [b \in 1..(Len(cells) + BlockSize - 1) \div BlockSize |->
                    SubSeq(cells, (b - 1) * BlockSize + 1, Min(b * BlockSize, Len(cells)))]

(* The next window is no wider than this item's k, and at most about doubles.  After a large batch it halves. *)
Publish(p) ==
    /\ At(p, "publish")
    /\ IF local[p].head = head
       THEN LET items == Carried(op[p])
                mine  == Run(head.version, head.width, head.width + Len(items))
            IN /\ AppendBatch(Blocks(mine) \o Blocks(Window(head)), Range(mine) \cup local[p].live,
                              IF Large(p) THEN head.width \div 2 ELSE Min(Item(p).k, 2 * head.width + 1))
               /\ cell' = cell @@ [c \in Range(mine) |-> [state |-> "blank", item |-> items[c[2] - head.width + 1]]]
                               @@ BlankWindow(head')
               /\ Goto(p, Returning(Nothing))
       ELSE UNCHANGED <<cell, log>> /\ Goto(p, [pc |-> "push"])
    /\ UNCHANGED <<clients, view, own>>
-----------------------------------------------------------------------------
(* Pop. *)

(* `early` forgets one window when it meets the next. *)
WithEarly(early, cells) == {c \in early : \A d \in cells : c[1] = d[1]} \cup cells

(* The fallback scans the window of the head that p has read, never a later one. *)
(* It indexes all it finds and takes nothing, so the pop checks the head again.  *)
AfterFallback == Front

Scanning(p, cells, refs) ==
    IF cells # <<>> THEN {[pc |-> "scan", cells |-> cells]}
    ELSE IF Idle(p) THEN {[pc |-> "idle"]}
    ELSE IF refs # EmptyBag THEN {AfterFallback} ELSE Ending(Nothing)

Fallback(p, h) == Scanning(p, Window(h), EmptyBag)

(* A gather is a catch-up and the fallback, whatever the view holds. *)
StartGather(p) == BeginGather(p, [pc |-> "catchUp"]) /\ UNCHANGED own

CatchUp(p) ==
    LET mine == IF own[p].filling = head.version THEN Range(own[p].unindexed) ELSE {}
    IN /\ At(p, "catchUp")
       /\ \E then \in IF Idle(p) THEN Fallback(p, head) ELSE {Front} : ReadLog(p, own[p].early, mine, then)
       /\ own' = [own EXCEPT ![p].unindexed = <<>>, ![p].early = WithEarly(@, mine)]

Scan(p) ==
    /\ At(p, "scan")
    /\ LET c == Head(local[p].cells)
       IN IF cell[c].state = "filled" /\ c \notin own[p].early
          THEN own' = [own EXCEPT ![p].early = WithEarly(@, {c})] /\ view' = [view EXCEPT ![p] = With(@, {c})]
          ELSE UNCHANGED <<own, view>>
    /\ GotoAny(p, Scanning(p, Tail(local[p].cells), view'[p].refs))
    /\ UNCHANGED <<clients, cell, log>>
-----------------------------------------------------------------------------
(* The steps of ItemLog. *)
CheckHead(p)  == Check(p, own[p].early, Fallback(p, head)) /\ UNCHANGED own
Walk(p)       == WalkOn(p, Fallback(p, view[p].head)) /\ UNCHANGED own
Sift(p)       == (\E c \in Refs(p) : SiftCell(p, c)) /\ UNCHANGED own
IndexDue(p)   == IndexRest(p) /\ UNCHANGED own
ClearFront(p) == At(p, "front") /\ (\E c \in Least(p) : LookAtCell(p, c)) /\ UNCHANGED own
Take(p)       == At(p, "take") /\ (\E c \in Least(p) : TakeCell(p, c)) /\ UNCHANGED own
StartSweep(p) == SweepFrom(p) /\ UNCHANGED own
Inspect(p)    == InspectCell(p) /\ UNCHANGED own
SweepOn(p)    == StepBack(p) /\ UNCHANGED own
Unlink(p)     == UnlinkSpent(p) /\ UNCHANGED own
End(p)        == Finish(p) /\ UNCHANGED own

Step(p) ==
    \/ Start(p) \/ StartGather(p) \/ End(p)
    \/ LoadHead(p) \/ Probe(p) \/ Reserve(p) \/ Fill(p) \/ LoadToSeal(p) \/ Seal(p) \/ Publish(p)
    \/ CatchUp(p) \/ Walk(p) \/ Sift(p) \/ IndexDue(p) \/ ClearFront(p) \/ CheckHead(p) \/ Take(p) \/ Scan(p)
    \/ StartSweep(p) \/ Inspect(p) \/ SweepOn(p) \/ Unlink(p)

Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars
-----------------------------------------------------------------------------
NothingLost == AllLiveAreIn(Range(Window(head)))

(* No item enters a window after its publication, which readers would miss. *)
PublishedIsSealed == \A c \in DOMAIN cell : c[1] < head.version => Gone(c) \/ cell[c].item # Nothing

(* Spec has no fairness, so any of the other places may stop for ever at any step. *)
LockFree == \A p \in Places : WF_vars(Step(p)) => []<>Idle(p)
=============================================================================
