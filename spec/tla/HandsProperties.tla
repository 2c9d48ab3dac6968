--------------------------- MODULE HandsProperties ---------------------------
(***************************************************************************)
(* What holds of both ws and structk, beside ExactlyOnce, LoneEmptyPop and *)
(* Linearizable of module Clients. With one place, the last means strict.  *)
(***************************************************************************)
EXTENDS Hands

CONSTANT Tighten  \* 0, or 1 to show that a limit is reached

Loot(p)   == IF At(p, "adopt") THEN Content(local[p].old) ELSE {}
InHand(p) == Held(local[p].hand) \cup Held(local[p].spare)
Taken(p)  == {local[p].result} \ {Nothing}

\* At every step, each live item is in one spot and no other.
NothingLost ==
  LET spots == [p \in Places |-> <<slot[p].near, slot[p].far, local[p].hand.near, local[p].hand.far,
                                   local[p].spare.near, Loot(p), Taken(p)>>
                                 \o IF p \in DOMAIN root THEN <<root[p].sorted, root[p].pile>> ELSE <<>>]
      pairs == UNION {UNION {{<<x, p, i>> : x \in spots[p][i]} : i \in DOMAIN spots[p]} : p \in Places}
  IN  {pair[1] : pair \in pairs} = Live /\ Size(pairs) = Size(Live)

\* Lock-freedom has two halves. A place in an operation can always take a step
\* (NeverWaits, which each queue states for its Step), and finitely many operations
\* take finitely many steps. So if any places stop for ever, at any step, each of
\* the others finishes.
NoneWaits(Step(_)) == \A p \in Places : Idle(p) \/ ENABLED (Step(p) /\ local' # local)
NoLivelock == <>[][FALSE]_vars

\* Each hand is in one slot or with one place, so nothing races for its items.
\* That holds although a card may leave a slot and come back under a thief's eyes.
OneHolder ==
  /\ \A p \in Places : (slot[p] = Away) # (local[p].hand = Away)
  /\ UNION {{slot[p].name, local[p].hand.name, local[p].spare.name} : p \in Places} = 0..(2 * P)

TwoUnitsAtRest  == \A p \in Places : Size(Held(slot[p])) <= 2 * Unit - Tighten
ThreeUnitsInUse == \A p \in Places : Size(InHand(p)) <= 3 * Unit - Tighten

\* A pop skips nothing in its own hand, although it looks only at near.
LeastOfHand == \A p \in Places : \A x \in Taken(p) : x.key <= LeastKey(InHand(p))

-----------------------------------------------------------------------------
(* For the models. *)

Pushes(p, keys) == [i \in DOMAIN keys |-> Push(p, keys[i], 0)]
Pops(p, n)      == [i \in 1..n |-> Pop(p)]

\* A store of more than five items can be split in too many ways to search. Models
\* with so many put these in place of ItemSets and CutSets, and use distinct keys.
GreatestItems(S) == {{y \in S : y.key >= x.key} : x \in S}
MiddleCut(C)     == {{c} : c \in {c \in C : Size({d \in C : d < c}) = Size(C) \div 2}}
=============================================================================
