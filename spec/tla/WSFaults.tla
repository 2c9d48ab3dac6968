------------------------------ MODULE WSFaults ------------------------------
(***************************************************************************)
(* Wrong definitions. A model that must fail puts one in place of the      *)
(* right one, and the manifest names the property that it breaks.          *)
(***************************************************************************)
EXTENDS WS

OneVictim(p) == {<<q>> : q \in Places \ {p}}

\* The thief keeps the robbed hand as it is.
RobbedUngathered(me, loot) == Stolen([me EXCEPT !.hand = loot])

\* The floor stays infinite, so a pop trusts near whatever the store holds.
IgnoreFloor(me, s) == me

\* A split with no case for ties. Its pivot may then divide nothing.
SplitsIgnoringTies(s, least, lowest) == {DropEmpty(s).cuts \cup {2 * key} : key \in Keys(lowest)}

\* These two succeed where the compare-and-swap would fail.
StoreHalf(p) == LET me == local[p] IN
  /\ At(p, "giveBack")
  /\ Lay(Victim(p), me.spare)
  /\ Then(p, Stolen([me EXCEPT !.spare = Hand(me.card.name, {})]))
  /\ UNCHANGED clients

StoreVictimRoot(p) == LET me == local[p] IN
  /\ At(p, "steal")
  /\ \E T \in Shares(me.old) :
       /\ Replace(Victim(p), Part(me.old, Content(me.old) \ T))
       /\ Then(p, Goto([me EXCEPT !.old = Part(@, T)], "adopt"))

\* All the loot goes to the thief's store, from which Pop's loop is to claim it.
AdoptWithoutClaim(p) == LET me == local[p] IN
  /\ At(p, "adopt")
  /\ Replace(p, me.old)
  /\ Then(p, Stolen([SetFloor(me, me.old) EXCEPT !.old = EmptyStore]))
=============================================================================
