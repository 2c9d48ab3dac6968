------------------------------ MODULE HybridK ------------------------------
(***************************************************************************)
(* The hybrid k-priority queue, as in impl/hybridk.                        *)
(*                                                                         *)
(* A place keeps its pushes in a local list, and publishes the list with   *)
(* the push that ages one of them to its k.  A pop that knows no live item *)
(* spies: it indexes another place's list, and leaves the items there.     *)
(*                                                                         *)
(* Cell <<p, n>> holds push n of place p.  Blocks are immutable, so a list *)
(* is a value: the number of each block's first cell, newest block first.  *)
(***************************************************************************)
EXTENDS ItemLog

VARIABLES
    \* The owner writes these, and spies read them.
    shown,       \* shown[p]: the pushes below this number may be spied
    shownList,   \* shownList[p]: p's list, stored before shown reaches into it
    \* Private.
    own          \* own[p]:
                 \*   list               holds every unpublished push
                 \*   pushed, published  how many pushes
                 \*   remaining          pushes until an unpublished item has aged by its k
                 \*   known[q]           q's pushes below this number have been through p's view

shows == <<shown, shownList>>
vars  == <<clients, cell, log, view, local, turn, shows, own>>

Unlimited == 2000000   \* above any k

Init == /\ LogInit(0) /\ cell = <<>>
        /\ shown = [p \in Places |-> 0] /\ shownList = [p \in Places |-> <<>>]
        /\ own = [p \in Places |-> [list |-> <<>>, pushed |-> 0, published |-> 0,
                                    remaining |-> Unlimited, known |-> [q \in Places |-> 0]]]

(* The cells of a block, or of a list, of place q with numbers from `from` up to `to`. *)
InBlock(q, first, from, to) == Run(q, Max(from, first), Min(to, first + BlockSize))

RECURSIVE InList(_, _, _, _)
InList(q, list, from, to) ==
    IF list = <<>> THEN <<>> ELSE InBlock(q, Head(list), from, to) \o InList(q, Tail(list), from, to)
-----------------------------------------------------------------------------
(* Push.  The push that publishes never shows its item first.  A spy could   *)
(* return it, and so prove that it had happened, while the item that it aged *)
(* was still hidden from a third place.                                      *)

Showing(remaining) ==
    IF remaining > 0 THEN [pc |-> "show", then |-> Returning(Nothing)] ELSE [pc |-> "loadHead"]

StartPush(p) ==
    /\ At(p, "idle") /\ Call(p) /\ op'[p].kind = "push"
    /\ LET me   == own[p]
           full == me.pushed % BlockSize = 0
           list == IF ~full THEN me.list
                   ELSE <<me.pushed>> \o IF me.published < me.pushed THEN me.list ELSE <<>>
           remaining == Min(me.remaining - 1, op'[p].item.k)
       IN /\ cell' = cell @@ (<<p, me.pushed>> :> [state |-> "blank", item |-> op'[p].item])
          /\ own' = [own EXCEPT ![p].list = list, ![p].pushed = @ + 1, ![p].remaining = remaining]
          /\ Goto(p, IF full THEN [pc |-> "showList", then |-> Showing(remaining)] ELSE Showing(remaining))
    /\ UNCHANGED <<log, view, shows>>

ShowList(p) ==
    /\ At(p, "showList") /\ shownList' = [shownList EXCEPT ![p] = own[p].list] /\ Goto(p, local[p].then)
    /\ UNCHANGED <<clients, cell, log, view, shown, own>>

Show(p) ==
    /\ At(p, "show") /\ shown' = [shown EXCEPT ![p] = own[p].pushed] /\ Goto(p, local[p].then)
    /\ UNCHANGED <<clients, cell, log, view, shownList, own>>

LoadHead(p) ==
    /\ At(p, "loadHead") /\ Goto(p, [pc |-> "publish", head |-> Version])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

(* Afterwards the list keeps only its newest block, which may have room left. *)
Publish(p) ==
    /\ At(p, "publish")
    /\ IF local[p].head = Version
       THEN LET me == own[p]
                n  == Len(me.list)
            IN /\ AppendBatch([i \in 1..n |-> InBlock(p, me.list[n + 1 - i], me.published, me.pushed)], 0)
               /\ own' = [own EXCEPT ![p].published = me.pushed, ![p].remaining = Unlimited,
                                     ![p].list = <<Head(@)>>]
               /\ Goto(p, IF n > 1 THEN [pc |-> "showList", then |-> Returning(Nothing)] ELSE Returning(Nothing))
       ELSE UNCHANGED <<log, own>> /\ Goto(p, [pc |-> "loadHead"])
    /\ UNCHANGED <<clients, cell, view, shows>>
-----------------------------------------------------------------------------
(* Pop. *)

Greatest(numbers) == CHOOSE n \in numbers : \A m \in numbers : m <= n

(* p has found these cells in the log.  It indexes those that are new to it, *)
(* and then its own unpublished pushes.                                      *)
Meet(p, cells) ==
    LET me     == own[p]
        New(c) == c[2] >= me.known[c[1]]
        mine   == InList(p, me.list, Max(me.known[p], me.published), me.pushed)
        passed(q) == Greatest({me.known[q]} \cup {c[2] + 1 : c \in {d \in Range(cells) : d[1] = q}})
    IN /\ Goto(p, Indexing(SelectSeq(cells, New) \o mine))
       /\ own' = [own EXCEPT ![p].known = [q \in Places |-> IF q = p THEN me.pushed ELSE passed(q)]]

StartPop(p) ==
    /\ At(p, "idle") /\ Call(p) /\ op'[p].kind = "pop"
    /\ IF own[p].known[p] < own[p].published THEN Goto(p, [pc |-> "catchUp"]) /\ UNCHANGED own
       ELSE Meet(p, <<>>)
    /\ UNCHANGED <<cell, log, view, shows>>

(* There is always news, since p has not read its own publication. *)
CatchUp(p) ==
    /\ At(p, "catchUp") /\ Goto(p, StartWalk)
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

EndWalk(p) == WalkEnds(p) /\ Meet(p, local[p].cells) /\ UNCHANGED <<clients, cell, log, shows>>

(* A pop fails only after it has tried every victim.  The code tries a random *)
(* place first, and then that place's last victim.  Here any order will do.   *)
Searching(p, victims) == IF victims = {} THEN Ending(p, Nothing) ELSE {[pc |-> "spy", victims |-> victims]}

Victims(p) == {Places \ {p}}

CheckHead(p) == Check(p, UNION {Searching(p, victims) : victims \in Victims(p)}) /\ UNCHANGED <<shows, own>>

SpyOn(p, q) ==
    /\ LET others == local[p].victims \ {q}
       IN IF shown[q] <= own[p].known[q] THEN GotoAny(p, Searching(p, others))
          ELSE Goto(p, [pc |-> "spyList", victims |-> others, victim |-> q, shown |-> shown[q]])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

Spy(p) == At(p, "spy") /\ \E q \in local[p].victims : SpyOn(p, q)

SpyList(p) ==
    /\ At(p, "spyList") /\ Goto(p, [pc |-> "spyCheck", list |-> shownList[local[p].victim]] @@ local[p])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

Spying(p, cells, refs) ==
    IF cells # <<>> THEN {[pc |-> "spyCell", victims |-> local[p].victims, cells |-> cells]}
    ELSE IF refs # {} THEN {Front} ELSE Searching(p, local[p].victims)

(* If the head has moved, pushes may have left the list for a part of the log *)
(* that p has not read.  To count them as known would lose them to p.         *)
HeadMoved(p) == Version # view[p].version

SpyCheck(p) ==
    /\ At(p, "spyCheck")
    /\ IF HeadMoved(p) THEN Goto(p, Front) /\ UNCHANGED own
       ELSE LET q == local[p].victim
            IN /\ own' = [own EXCEPT ![p].known[q] = local[p].shown]
               /\ GotoAny(p, Spying(p, InList(q, local[p].list, own[p].known[q], local[p].shown), {}))
    /\ UNCHANGED <<clients, cell, log, view, shows>>

SpyCell(p) ==
    /\ At(p, "spyCell") /\ Add(p, Head(local[p].cells))
    /\ GotoAny(p, Spying(p, Tail(local[p].cells), view'[p].refs))
    /\ UNCHANGED <<clients, cell, log, shows, own>>
-----------------------------------------------------------------------------
(* The steps of ItemLog that need nothing from this module. *)
Walk(p)       == WalkOn(p) /\ UNCHANGED <<shows, own>>
IndexCell(p)  == Index(p) /\ UNCHANGED <<shows, own>>
Sift(p)       == (\E c \in view[p].refs : SiftCell(p, c)) /\ UNCHANGED <<shows, own>>
ClearFront(p) == At(p, "front") /\ (\E c \in Least(view[p].refs) : LookAtCell(p, c)) /\ UNCHANGED <<shows, own>>
Take(p)       == TakeCell(p) /\ UNCHANGED <<shows, own>>
StartSweep(p) == SweepFrom(p) /\ UNCHANGED <<shows, own>>
Inspect(p)    == InspectCell(p) /\ UNCHANGED <<shows, own>>
SweepOn(p)    == StepBack(p) /\ UNCHANGED <<shows, own>>
Unlink(p)     == UnlinkSpent(p) /\ UNCHANGED <<shows, own>>
End(p)        == Finish(p) /\ UNCHANGED <<shows, own>>

Step(p) ==
    \/ StartPush(p) \/ StartPop(p) \/ End(p)
    \/ ShowList(p) \/ Show(p) \/ LoadHead(p) \/ Publish(p)
    \/ CatchUp(p) \/ Walk(p) \/ EndWalk(p) \/ IndexCell(p)
    \/ Sift(p) \/ ClearFront(p) \/ CheckHead(p) \/ Take(p)
    \/ Spy(p) \/ SpyList(p) \/ SpyCheck(p) \/ SpyCell(p)
    \/ StartSweep(p) \/ Inspect(p) \/ SweepOn(p) \/ Unlink(p)

Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars
-----------------------------------------------------------------------------
NothingLost == AllLiveAreIn(UNION {Range(InList(p, shownList[p], 0, shown[p])) : p \in Places})

(* Spec has no fairness, so any of the other places may stop for ever at any step. *)
LockFree == \A p \in Places : WF_vars(Step(p)) => []<>Idle(p)
=============================================================================
