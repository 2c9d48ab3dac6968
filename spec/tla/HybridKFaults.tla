--------------------------- MODULE HybridKFaults ---------------------------
(***************************************************************************)
(* Faults, each of which a model puts in place of a definition of HybridK  *)
(* or ItemLog.  They show that the properties can fail, and that the models*)
(* are large enough for it.                                                *)
(***************************************************************************)
EXTENDS HybridK

(* As in the paper, the push that publishes first adds its item to the local list. *)
AlwaysShows(remaining) == TRUE
PublishAfterShow(p)    == IF own[p].remaining > 0 THEN Returning(Nothing) ELSE Selecting(p, own[p])

PublishOneLate(remaining) == remaining >= 0

(* A spy marks as passed the live items that it has indexed. *)
PassesAllShown(p) == local[p].to

(* A pop does not start again after a gap, or after a sift, that follows its load of the head. *)
TakesAnyway(p) == IF view'[p].refs = EmptyBag THEN {Front} ELSE {Taking}

(* A view in debt indexes any cell of a segment first, or takes while a pin is due. *)
AnyCellLeads(cells) == cells
AlwaysReady(v)      == TRUE

(* A pop starts again whenever the head has moved, so that pushes can starve it. *)
StartsAgain(p) == {Front}

(* A gather stops at the first victim that has an item. *)
GatherStopsEarly(p, others, found) ==
    IF Idle(p) THEN {IF found \/ others = {} THEN [pc |-> "idle"] ELSE [pc |-> "spy", victims |-> others]}
    ELSE IF found THEN {Front} ELSE Searching(others)

(* As in the paper, a pop gives up after one victim. *)
OneVictim(p) == {{q} : q \in Places \ {p}}

(* A spy waits while its victim is inside a push, as it would for a lock. *)
SpyThatWaits(p) ==
    At(p, "spy") /\ \E q \in local[p].victims : op[q].kind # "push" /\ SpyOn(p, q)
=============================================================================
