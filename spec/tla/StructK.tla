------------------------------- MODULE StructK -------------------------------
(***************************************************************************)
(* impl/structk with k = Unit > 0: the hands of all places trade with one  *)
(* store. With k = 0 the queue is hybridk, and has that spec.              *)
(*                                                                         *)
(* A pop takes effect in its last Refresh or LowerFloor. It skips nothing  *)
(* in its own hand (LeastOfHand), at most three units at each other place  *)
(* (ThreeUnitsInUse) and at most Slack items in the store (FewUnderFloor). *)
(* A small model can break each of these parts, though not their sum.      *)
(***************************************************************************)
EXTENDS HandsProperties

Step(p) ==
  \/ PickUp(p) \/ PutDown(p) \/ Discard(p)
  \/ Refresh(p) \/ LowerFloor(p)
  \/ Peek(p) \/ Load(p) \/ Commit(p) \/ CommitFails(p)
  \/ LoadHorizon(p) \/ RaiseHorizon(p) \/ RaiseHorizonFails(p)
  \/ Spot(p) \/ Rob(p) \/ RobFails(p) \/ GiveBack(p) \/ GiveBackFails(p)

Init == ClientsInit /\ HandsInit
Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
\* The constants as the Go sets them.
GoSlack == (P + 2) * Unit
GoRho   == 3 * Unit * (P - 1) + Slack

\* GoRho is a unit more than a pop can skip. To use any of the slack, some place
\* deposits after the popping place has looked. It holds three units only if two
\* are a batch from the pile, and what that has from under the floor is counted
\* in the slack already. The models check this sharper bound.
SharpRho == GoRho - Unit

\* The schedule that reaches it, which is too long to find by search. A script of
\* one phase runs in order, but a pop that holds three units stalls until its end.
Stalled(p) == op[p].kind = "pop" /\ Size(InHand(p)) = 3 * Unit /\ script[1] # <<>>
Running    == {p \in Places : ~Idle(p) /\ ~Stalled(p)}
HasTurn(p) == IF Running # {} THEN p \in Running ELSE script[1] # <<>> /\ script[1][1].place = p
StallingSpec == Init /\ [][\E p \in Places : HasTurn(p) /\ Step(p)]_vars

HorizonAhead == root[0].deposited + Tighten <= horizon
HorizonClose == horizon <= root[0].deposited + Slack - Tighten
HorizonRises == [][horizon' >= horizon]_vars

\* Whenever Refresh would trust a floor, that misses at most Slack items.
FewUnderFloor == \A p \in Places :
  horizon - local[p].seen <= Slack =>
    Size({x \in Content(root[0]) : x.key < local[p].floor}) <= Slack - Tighten

NeverWaits == NoneWaits(Step)
=============================================================================
