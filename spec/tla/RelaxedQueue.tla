---------------------------- MODULE RelaxedQueue ----------------------------
(***************************************************************************)
(* The abstract rho-relaxed queue: each operation is one step.  The rules  *)
(* of "central" and "hybrid" speak of an item's age and never count the    *)
(* items skipped.  That a pop skips at most k, or (P-1)k, is a consequence,*)
(* which TLC checks here.                                                  *)
(***************************************************************************)
EXTENDS Guarantees

CONSTANTS Keys, Ks,   \* what a push chooses from
          MaxLive,    \* the most items live at once; operations are not limited
          Tighten     \* 0, or 1 to claim a bound that is too good to be true

VARIABLE queue

(* Names are used again once they are free, which keeps the model finite. *)
Unused(p) == CHOOSE n \in 0..MaxLive : \A y \in queue : y.item.place # p \/ y.item.n # n

Push(p) == /\ Cardinality(queue) < MaxLive
           /\ \E key \in Keys, k \in Ks :
                queue' = AfterPush(queue, [place |-> p, n |-> Unused(p), key |-> key, k |-> k])

Pop(p) == \E result \in Results(queue, p) : queue' = AfterPop(queue, result)

Init == queue = {}
Next == \E p \in Places : Push(p) \/ Pop(p)
Spec == Init /\ [][Next]_queue

(* Nothing depends on an item's name or its k, so TLC may ignore them. *)
Anonymous ==
    LET shape(y) == <<y.item.place, y.item.key, y.grace>>
    IN {<<shape(y), Cardinality({z \in queue : shape(z) = shape(y)})>> : y \in queue}
-----------------------------------------------------------------------------
K == CHOOSE k \in Ks : \A other \in Ks : other <= k

SkipsAtMost(bound) ==
    \A p \in Places : \A result \in Results(queue, p) :
        Cardinality(Skipped(queue, result)) <= bound - Tighten

SkipsAtMostK       == SkipsAtMost(K)
SkipsAtMostOthersK == SkipsAtMost((Cardinality(Places) - 1) * K)
SkipsAtMostRho     == SkipsAtMost(Rho)

(* No guarantee asks the impossible: a least item may always be returned. *)
LeastIsAllowed ==
    \A p \in Places, y \in queue : Skipped(queue, y.item) = {} => y.item \in Results(queue, p)
=============================================================================
