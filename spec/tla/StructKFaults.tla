---------------------------- MODULE StructKFaults ----------------------------
(***************************************************************************)
(* Wrong actions. A model that must fail puts one in place of the right    *)
(* one, and the manifest names the property that it breaks.                *)
(***************************************************************************)
EXTENDS StructK

NoRefresh(p) == At(p, "refresh") /\ Only(p, Serve(local[p]))

RaiseFloor(p) == At(p, "lowerFloor") /\ Only(p, Serve(SetFloor(local[p], root[0])))

\* These three deposit first, and then raise the horizon, even in a single step.
SkipHorizon(p) == At(p, "loadHorizon") /\ Only(p, Goto(local[p], "commit"))

CommitFirst(p) ==
  /\ At(p, "commit") /\ p \in current
  /\ \E claim \in Exchanges(local[p]) :
       /\ Replace(0, claim.left)
       /\ Then(p, {[me EXCEPT !.pc = "raise, then " \o @] : me \in Claimed(p, local[p], claim)})

RaiseHorizonLate(p) == \E pc \in {"putDown", "load", "refresh"} :
  /\ At(p, "raise, then " \o pc)
  /\ horizon' = IF horizon < local[p].seen THEN local[p].seen ELSE horizon
  /\ Then(p, Goto(local[p], pc))
  /\ UNCHANGED <<slot, root, current, clients>>

\* These two succeed where the compare-and-swap would fail.
StoreHorizon(p) ==
  /\ At(p, "raiseHorizon")
  /\ horizon' = local[p].old.deposited + Slack
  /\ Then(p, Goto([local[p] EXCEPT !.level = 0], "commit"))
  /\ UNCHANGED <<slot, root, current, clients>>

StoreRoot(p) ==
  /\ At(p, "commit")
  /\ \E claim \in Exchanges(local[p]) : Replace(0, claim.left) /\ Then(p, Claimed(p, local[p], claim))

\* A split that would make too many buckets gives up the highest pivot at once.
SplitsThatMerge(s, least, lowest) ==
  LET cuts == CutsAfter(s, least) \cup {2 * least, 2 * least + 1}
  IN  {{c \in cuts : Size({d \in cuts : d <= c}) < MaxBuckets}}

\* For a livelock to be a cycle of states, deposits must go uncounted.
FilledUncounted(me) == [me.old EXCEPT !.sorted = @ \cup me.hand.far]

\* A thief waits for a hand that is away, as for a lock.
WaitForHand(p) == LET me == local[p]  card == Card(slot[Victim(p)]) IN
  /\ At(p, "spot") /\ slot[Victim(p)] # Away
  /\ Only(p, IF card.holding THEN Goto([me EXCEPT !.card = card], "rob") ELSE Try(me, Tail(me.victims)))
=============================================================================
