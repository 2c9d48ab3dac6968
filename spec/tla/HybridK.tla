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
    \* Any spy writes this.
    passed,      \* passed[p]: the pushes below this number are gone or published
    \* Private.
    own          \* own[p]:
                 \*   list               holds every unpublished push
                 \*   pushed, published  how many pushes
                 \*   remaining          pushes until an unpublished item has aged by its k
                 \*   indexed            its pushes below this number have been through its view
                 \*   gathered[q]        the same for q's, as far as a gather has found them

shows == <<shown, shownList, passed>>
vars  == <<clients, cell, log, view, local, turn, shows, own>>

Unlimited == 2000000   \* above any k

Zeros == [p \in Places |-> 0]

Init == /\ LogInit(0) /\ cell = <<>>
        /\ shown = Zeros /\ shownList = [p \in Places |-> <<>>] /\ passed = Zeros
        /\ own = [p \in Places |-> [list |-> <<>>, pushed |-> 0, published |-> 0,
                                    remaining |-> Unlimited, indexed |-> 0, gathered |-> Zeros]]

(* The cells of a block, or of a list, of place q with numbers from `from` up to `to`. *)
InBlock(q, first, from, to) == Run(q, Max(from, first), Min(to, first + BlockSize))

RECURSIVE InList(_, _, _, _)
InList(q, list, from, to) ==
    IF list = <<>> THEN <<>> ELSE InBlock(q, Head(list), from, to) \o InList(q, Tail(list), from, to)
-----------------------------------------------------------------------------
(* Push.  The push that publishes never shows its item first.  A spy could   *)
(* return it, and so prove that it had happened, while the item that it aged *)
(* was still hidden from a third place.                                      *)

Showing(remaining) == remaining > 0

Selecting(p, me) == [pc |-> "select", cells |-> InList(p, me.list, me.published, me.pushed), live |-> {}]
AfterShow(p)     == Returning(Nothing)

(* The list is stored only if it has changed. *)
WithList(p, list, then) == IF shownList[p] = list THEN then ELSE [pc |-> "showList", then |-> then]

RECURSIVE Grown(_, _)
Grown(me, n) ==
    IF n = 0 THEN me
    ELSE Grown([me EXCEPT !.pushed = @ + 1,
                          !.list = IF me.pushed % BlockSize # 0 THEN @
                                   ELSE <<me.pushed>> \o IF me.published < me.pushed THEN @ ELSE <<>>], n - 1)

(* A batch writes all its items, and then shows or publishes them in one step. *)
StartPush(p) ==
    /\ At(p, "idle") /\ Call(p) /\ Carried(op'[p]) # <<>>
    /\ LET items == Carried(op'[p])
           first == own[p].pushed
           me    == [Grown(own[p], Len(items)) EXCEPT !.remaining = Min(@ - 1, items[1].k) - (Len(items) - 1)]
       IN /\ cell' = cell @@ [c \in Range(Run(p, first, me.pushed)) |->
                                [state |-> "blank", item |-> items[c[2] - first + 1]]]
          /\ own' = [own EXCEPT ![p] = me]
          /\ Goto(p, IF Showing(me.remaining) THEN WithList(p, me.list, [pc |-> "show"]) ELSE Selecting(p, me))
    /\ UNCHANGED <<log, view, shows>>

ShowList(p) ==
    /\ At(p, "showList") /\ shownList' = [shownList EXCEPT ![p] = own[p].list] /\ Goto(p, local[p].then)
    /\ UNCHANGED <<clients, cell, log, view, shown, passed, own>>

Show(p) ==
    /\ At(p, "show") /\ shown' = [shown EXCEPT ![p] = own[p].pushed] /\ Goto(p, AfterShow(p))
    /\ UNCHANGED <<clients, cell, log, view, shownList, passed, own>>

(* Cells that are already gone stay out of the log. *)
Select(p) ==
    /\ At(p, "select")
    /\ LET c == Head(local[p].cells)
       IN Goto(p, [pc    |-> IF Len(local[p].cells) = 1 THEN "loadHead" ELSE "select",
                   cells |-> Tail(local[p].cells),
                   live  |-> local[p].live \cup IF Gone(c) THEN {} ELSE {c}])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

LoadHead(p) ==
    /\ At(p, "loadHead") /\ Goto(p, [pc |-> "publish", head |-> head, live |-> local[p].live])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

(* Afterwards the list keeps only its newest block, which may have room left. *)
Publish(p) ==
    /\ At(p, "publish")
    /\ IF local[p].head = head
       THEN LET me == own[p]
            IN /\ AppendBatch([i \in DOMAIN me.list |-> InBlock(p, me.list[i], me.published, me.pushed)],
                              local[p].live, 0)
               /\ own' = [own EXCEPT ![p].published = me.pushed, ![p].remaining = Unlimited,
                                     ![p].list = <<Head(@)>>]
               /\ Goto(p, WithList(p, own'[p].list, Returning(Nothing)))
       ELSE UNCHANGED <<log, own>> /\ Goto(p, [pc |-> "loadHead", cells |-> <<>>, live |-> local[p].live])
    /\ UNCHANGED <<clients, cell, view, shows>>
-----------------------------------------------------------------------------
(* Pop.  A place passes over its own pushes that it has indexed.  What it has *)
(* spied it indexes again from the log.                                       *)

Known(p)   == Range(Run(p, 0, own[p].indexed))
Mine(p)    == Range(Run(p, Max(own[p].indexed, own[p].published), own[p].pushed))
Indexes(p) == own' = [own EXCEPT ![p].indexed = own[p].pushed]

StartPop(p) ==
    /\ At(p, "idle") /\ Call(p) /\ Carried(op'[p]) = <<>>
    /\ IF own[p].indexed < own[p].published THEN Goto(p, [pc |-> "catchUp"]) /\ UNCHANGED <<view, own>>
       ELSE Goto(p, Front) /\ view' = [view EXCEPT ![p] = With(@, Mine(p))] /\ Indexes(p)
    /\ UNCHANGED <<cell, log, shows>>

CatchUp(p) == ReadLog(p, Known(p), Mine(p), Front) /\ Indexes(p) /\ UNCHANGED shows

(* A pop fails only after it has tried every victim.  The code tries a random *)
(* place first, and then that place's last victim.  Here any order will do.   *)
Searching(victims) == IF victims = {} THEN Ending(Nothing) ELSE {[pc |-> "spy", victims |-> victims]}

Victims(p) == {Places \ {p}}
Search(p)  == UNION {Searching(victims) : victims \in Victims(p)}

StartGather(p) ==
    Places # {p} /\ BeginGather(p, [pc |-> "spy", victims |-> Places \ {p}]) /\ UNCHANGED <<shows, own>>

(* A gather goes on to the other victims whatever it has found. *)
NextVictim(p, others, found) ==
    IF Idle(p) THEN {IF others = {} THEN [pc |-> "idle"] ELSE [pc |-> "spy", victims |-> others]}
    ELSE IF found THEN {Front} ELSE Searching(others)

SpyOn(p, q) ==
    /\ own' = IF Idle(p) THEN own ELSE [own EXCEPT ![p].gathered = Zeros]
    /\ LET others == local[p].victims \ {q}
           known  == own'[p].gathered[q]
       IN IF shown[q] <= known THEN GotoAny(p, NextVictim(p, others, FALSE))
          ELSE Goto(p, [pc |-> "spyPassed", victims |-> others, victim |-> q, from |-> known, to |-> shown[q]])
    /\ UNCHANGED <<clients, cell, log, view, shows>>

Spy(p) == At(p, "spy") /\ \E q \in local[p].victims : SpyOn(p, q)

SpyPassed(p) ==
    /\ At(p, "spyPassed")
    /\ LET n == passed[local[p].victim]
       IN IF local[p].to <= n THEN GotoAny(p, NextVictim(p, local[p].victims, FALSE))
          ELSE Goto(p, [pc |-> "spyList", from |-> Max(local[p].from, n), passed |-> n] @@ local[p])
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

(* The spy has these cells left, and `oldest` is the first live push that it has met. *)
Spying(p, cells, oldest) ==
    IF cells # <<>> THEN {[pc |-> "spyCell", cells |-> cells, oldest |-> oldest] @@ local[p]}
    ELSE IF local[p].from = local[p].passed /\ oldest > local[p].passed
         THEN {[pc |-> "pass", cells |-> <<>>, oldest |-> oldest] @@ local[p]}
    ELSE NextVictim(p, local[p].victims, oldest < local[p].to)

(* Pushes that have left the list have been published. *)
SpyList(p) ==
    /\ At(p, "spyList")
    /\ LET q == local[p].victim
       IN GotoAny(p, Spying(p, InList(q, shownList[q], local[p].from, local[p].to), local[p].to))
    /\ UNCHANGED <<clients, cell, log, view, shows, own>>

SpyCell(p) ==
    /\ At(p, "spyCell")
    /\ LET c == Head(local[p].cells)
       IN /\ view' = IF Gone(c) THEN view ELSE [view EXCEPT ![p] = With(@, {c})]
          /\ own' = IF Gone(c) \/ ~Idle(p) THEN own ELSE [own EXCEPT ![p].gathered[c[1]] = local[p].to]
          /\ GotoAny(p, Spying(p, Tail(local[p].cells),
                               IF Gone(c) THEN local[p].oldest ELSE Min(local[p].oldest, c[2])))
    /\ UNCHANGED <<clients, cell, log, shows>>

(* A plain store: it spares later spies the cells that this one has seen gone. *)
PassedUpTo(p) == local[p].oldest

Pass(p) ==
    /\ At(p, "pass") /\ passed' = [passed EXCEPT ![local[p].victim] = PassedUpTo(p)]
    /\ GotoAny(p, NextVictim(p, local[p].victims, local[p].oldest < local[p].to))
    /\ UNCHANGED <<clients, cell, log, view, shown, shownList, own>>
-----------------------------------------------------------------------------
(* The steps of ItemLog. *)
CheckHead(p)  == Check(p, Known(p), Search(p)) /\ UNCHANGED <<shows, own>>
Walk(p)       == WalkOn(p, Search(p)) /\ UNCHANGED <<shows, own>>
Sift(p)       == (\E c \in Refs(p) : SiftCell(p, c)) /\ UNCHANGED <<shows, own>>
IndexDue(p)   == IndexRest(p) /\ UNCHANGED <<shows, own>>
ClearFront(p) == At(p, "front") /\ (\E c \in Least(p) : LookAtCell(p, c)) /\ UNCHANGED <<shows, own>>
Take(p)       == At(p, "take") /\ (\E c \in Least(p) : TakeCell(p, c)) /\ UNCHANGED <<shows, own>>
StartSweep(p) == SweepFrom(p) /\ UNCHANGED <<shows, own>>
Inspect(p)    == InspectCell(p) /\ UNCHANGED <<shows, own>>
SweepOn(p)    == StepBack(p) /\ UNCHANGED <<shows, own>>
Unlink(p)     == UnlinkSpent(p) /\ UNCHANGED <<shows, own>>
End(p)        == Finish(p) /\ UNCHANGED <<shows, own>>

Step(p) ==
    \/ StartPush(p) \/ StartPop(p) \/ StartGather(p) \/ End(p)
    \/ ShowList(p) \/ Show(p) \/ Select(p) \/ LoadHead(p) \/ Publish(p)
    \/ CatchUp(p) \/ Walk(p) \/ Sift(p) \/ IndexDue(p) \/ ClearFront(p) \/ CheckHead(p) \/ Take(p)
    \/ Spy(p) \/ SpyPassed(p) \/ SpyList(p) \/ SpyCell(p) \/ Pass(p)
    \/ StartSweep(p) \/ Inspect(p) \/ SweepOn(p) \/ Unlink(p)

Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars
-----------------------------------------------------------------------------
NothingLost == AllLiveAreIn(UNION {Range(InList(p, shownList[p], passed[p], shown[p])) : p \in Places})

(* Spec has no fairness, so any of the other places may stop for ever at any step. *)
LockFree == \A p \in Places : WF_vars(Step(p)) => []<>Idle(p)
=============================================================================
