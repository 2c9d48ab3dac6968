--------------------------------- MODULE WS ---------------------------------
(***************************************************************************)
(* impl/ws: each place has a store of its own, and only it deposits there, *)
(* so Slack is 0 and there is no horizon. A place that runs dry steals     *)
(* half of a victim's store or, if that is empty, half of its hand.        *)
(***************************************************************************)
EXTENDS HandsProperties

ASSUME Slack = 0

Step(p) ==
  \/ PickUp(p) \/ PutDown(p) \/ Discard(p)
  \/ Peek(p) \/ Load(p) \/ Commit(p) \/ CommitFails(p)
  \/ Scout(p) \/ Steal(p) \/ StealFails(p) \/ Adopt(p)
  \/ Spot(p) \/ Rob(p) \/ RobFails(p) \/ GiveBack(p) \/ GiveBackFails(p)

Init == ClientsInit /\ HandsInit
Next == \E p \in Places : Step(p)
Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
\* A pop returns the least item of its place.
LeastOfPlace == \A p \in Places : \A x \in Taken(p) : x.key <= LeastKey(InHand(p) \cup Content(root[p]))

\* The root that Adopt overwrites is empty, and no thief is about to swap it.
AdoptOverwritesNothing == \A p \in Places :
  At(p, "adopt") => Content(root[p]) = {} /\ \A q \in current : At(q, "steal") => Victim(q) # p

NeverWaits == NoneWaits(Step)
=============================================================================
