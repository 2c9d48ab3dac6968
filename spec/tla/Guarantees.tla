----------------------------- MODULE Guarantees -----------------------------
(***************************************************************************)
(* What a pop may skip, under each of the four guarantees.  This is the    *)
(* TLA+ twin of spec.Model.                                                *)
(*                                                                         *)
(* An item is a record [place, n, key, k]: push number n of that place,    *)
(* counted from 0.  A queue is a set of [item, grace], one for each live   *)
(* item, where grace is how many more pushes it takes until no pop may     *)
(* skip the item.                                                          *)
(***************************************************************************)
EXTENDS Integers, FiniteSets

CONSTANTS Places,
          Guarantee,
          Rho        \* the most that a pop skips; for "structural" only

ASSUME Guarantee \in {"central", "hybrid", "structural", "bag"}

Nothing == [nothing |-> TRUE]   \* the result of a pop that finds no item

Temporal == Guarantee \in {"central", "hybrid"}

Ages(pushed, earlier) == Guarantee = "central" \/ pushed.place = earlier.place

AfterPush(queue, x) ==
    {IF y.grace > 0 /\ Ages(x, y.item) THEN [y EXCEPT !.grace = @ - 1] ELSE y : y \in queue}
        \cup {[item |-> x, grace |-> IF Temporal THEN x.k ELSE 0]}

AfterPop(queue, result) == {y \in queue : y.item # result}

Skipped(queue, result) ==
    IF result = Nothing THEN queue ELSE {y \in queue : y.item.key < result.key}

MaySkip(p, skipped) ==
    CASE Places = {p}             -> skipped = {}   \* with one place, every queue is strict
      [] Places # {p} /\ Temporal -> \A y \in skipped : y.item.place # p /\ y.grace > 0
      [] Places # {p} /\ Guarantee = "structural" -> Cardinality(skipped) <= Rho
      [] OTHER                    -> TRUE

(* What a pop at place p may return. *)
Results(queue, p) ==
    {r \in {y.item : y \in queue} \cup {Nothing} : MaySkip(p, Skipped(queue, r))}
=============================================================================
