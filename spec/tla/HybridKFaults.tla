--------------------------- MODULE HybridKFaults ---------------------------
(***************************************************************************)
(* Faults, each of which a model puts in place of a definition of HybridK  *)
(* or ItemLog.  They show that the properties can fail, and that the models*)
(* are large enough for it.                                                *)
(***************************************************************************)
EXTENDS HybridK

(* As in the paper, the push that publishes first adds its item to the local list. *)
ShowBeforePublishing(remaining) ==
    [pc |-> "show", then |-> IF remaining > 0 THEN Returning(Nothing) ELSE [pc |-> "loadHead"]]

PublishOneLate(remaining) ==
    IF remaining >= 0 THEN [pc |-> "show", then |-> Returning(Nothing)] ELSE [pc |-> "loadHead"]

(* A spy trusts the list that it has loaded. *)
HeadNeverMoves(p) == FALSE

(* As in the paper, a pop gives up after one victim. *)
OneVictim(p) == {{q} : q \in Places \ {p}}

(* A spy waits while its victim is inside a push, as it would for a lock. *)
SpyThatWaits(p) ==
    At(p, "spy") /\ \E q \in local[p].victims : op[q].kind # "push" /\ SpyOn(p, q)
=============================================================================
