------------------------------- MODULE Hands -------------------------------
(***************************************************************************)
(* The protocol of ws and structk (internal/hand, internal/buckets).       *)
(*                                                                         *)
(* A place works out of a small private queue, its hand, and trades items  *)
(* with a store: one for all places in structk, its own in ws. Between     *)
(* operations the hand lies in a slot, from which a thief may rob it.      *)
(*                                                                         *)
(* Each action is one atomic access, and then whatever the place does in   *)
(* private up to its next. Modules WS and StructK say which actions each   *)
(* queue has.                                                              *)
(***************************************************************************)
EXTENDS Buckets, Clients

CONSTANTS Slack,  \* how many deposits a floor may miss; 0 gives each place a store, as in ws
          Dead    \* the keys of the items that a pop discards (DropDead)

VARIABLES slot,     \* slot[p] is the hand that lies at place p, or Away
          root,     \* root[s] is the state of store s
          horizon,  \* at least the deposits of the shared store, and seldom written
          current,  \* the places that loaded a root which has not been replaced since
          local     \* local[p] is private to place p

vars == <<slot, root, horizon, current, local, clients>>

P          == Size(Places)  \* they are numbered from 0
Shared     == Slack > 0
StoreOf(p) == IF Shared THEN 0 ELSE p

(***************************************************************************)
(* A hand is near, a priority queue, and far, items on their way to the    *)
(* store. A slot holds only a card: the hand's name and whether it has     *)
(* items. Here the items travel with the card, which OneHolder justifies.  *)
(***************************************************************************)
Hand(name, near) == [name |-> name, near |-> near, far |-> {}]
Away     == Hand(0, {})
Held(h)  == h.near \cup h.far
Card(h)  == [name |-> h.name, holding |-> Held(h) # {}]
Gather(h) == Hand(h.name, Held(h))

\* Each way to leave at most a unit in near, by moving its greatest items to far.
MakeRoom(h) ==
  IF Size(h.near) <= Unit THEN {h}
  ELSE {[h EXCEPT !.near = K, !.far = Held(h) \ K] :
          K \in {K \in SUBSET h.near : Size(K) \in 1..Unit /\ \A x \in K : x.key <= LeastKey(h.near \ K)}}

\* Each half of S that a thief may give back. It keeps a least item, and the odd one.
Halves(S) == {H \in SUBSET S : Size(H) = Size(S) \div 2 /\ LeastKey(S \ H) = LeastKey(S)}

AtRest(spare, floor, seen) ==
  [pc      |-> "idle",       \* the next access
   pushing |-> FALSE,
   hand    |-> Away,
   spare   |-> Hand(spare, {}),
   floor   |-> floor,        \* no key of the store was under floor ...
   seen    |-> seen,         \* ... when it had had this many deposits
   old     |-> EmptyStore,   \* a root as loaded; in Adopt, the loot
   level   |-> 0,            \* the horizon as loaded
   victims |-> <<>>,         \* the places still to try
   card    |-> Card(Away),   \* what the victim's slot is expected to hold
   result  |-> Nothing]

HandsInit ==
  /\ slot    = [p \in Places |-> Hand(2 * p + 1, {})]
  /\ root    = [s \in {StoreOf(p) : p \in Places} |-> EmptyStore]
  /\ horizon = Slack
  /\ current = {}
  /\ local   = [p \in Places |-> AtRest(2 * p + 2, Infinity, 0)]

-----------------------------------------------------------------------------
(***************************************************************************)
(* Private work. Each operator maps a place's locals, me, to the set of    *)
(* those with which it may reach its next access.                          *)
(***************************************************************************)
Goto(me, pc)    == {[me EXCEPT !.pc = pc]}
SetFloor(me, s) == [me EXCEPT !.floor = Floor(s), !.seen = s.deposited]

\* Push puts the item in the hand, and deposits part of a full hand.
Add(me, x) ==
  LET h == IF x.key > me.floor THEN [me.hand EXCEPT !.far = @ \cup {x}]
                               ELSE [me.hand EXCEPT !.near = @ \cup {x}]
  IN  IF Size(Held(h)) <= 2 * Unit THEN {[me EXCEPT !.hand = h, !.pc = "putDown"]}
      ELSE {[me EXCEPT !.hand = g, !.pc = "load"] : g \in MakeRoom(h)}

DeadIn(h) == {x \in h.near : x.key \in Dead}

\* Pop takes the least of near, unless that is above the floor. Then it trades
\* far for the least of the store. Before either it may discard a dead item.
Serve(me) ==
  LET h == me.hand IN
  (IF DeadIn(h) = {} THEN {} ELSE Goto(me, "discard")) \cup
  IF h.near # {} /\ LeastKey(h.near) <= me.floor
  THEN {[me EXCEPT !.hand.near = @ \ {x}, !.result = x, !.pc = "putDown"] : x \in Least(h.near) \ DeadIn(h)}
  ELSE {[me EXCEPT !.hand = g, !.pc = IF g.far = {} THEN "peek" ELSE "load"] : g \in MakeRoom(h)}

\* The top of Pop's loop.
Resume(me) == IF Shared THEN Goto(me, "refresh") ELSE Serve(me)

Try(me, victims) ==
  Goto([me EXCEPT !.victims = victims, !.card = Card(Away)],
       IF victims = <<>> THEN "putDown" ELSE IF Shared THEN "spot" ELSE "scout")

\* All other places in a ring, from a random one.
Rounds(p) == {[i \in 1..(P - 1) |-> (p + 1 + ((start + i) % (P - 1))) % P] : start \in Places}

\* After a trade, a place that still has nothing turns to stealing.
Traded(p, me) ==
  IF Held(me.hand) # {} THEN Resume([me EXCEPT !.hand = Gather(@)])
  ELSE UNION {Try(me, victims) : victims \in Rounds(p)}

\* A batch from the pile goes straight back to the store, which sorts it.
Claimed(p, me, claim) ==
  LET next == [SetFloor(me, claim.left) EXCEPT !.hand.far = claim.taken, !.old = EmptyStore, !.victims = <<>>]
  IN  IF me.pushing THEN Goto(next, "putDown")
      ELSE IF claim.haul = "unsorted" THEN Goto(next, "load")
      ELSE Traded(p, next)

Wants(me, s) == ~me.pushing /\ Floor(s) < LeastKey(me.hand.near)

\* The state that me loaded, with far deposited. ws never reads the count.
Filled(me) == [me.old EXCEPT !.sorted = @ \cup me.hand.far,
                             !.deposited = IF Shared THEN @ + Size(me.hand.far) ELSE 0]

Exchanges(me) == IF Wants(me, Filled(me)) THEN Claims(Filled(me)) ELSE {NoClaim(Filled(me))}

Stolen(me) == Resume([me EXCEPT !.victims = <<>>, !.card = Card(Away)])

\* The thief gathers far, which was above the victim's floor and not its own.
\* It deals half to its spare hand, to give back for the hand that it left.
Robbed(me, loot) ==
  LET thief == [me EXCEPT !.hand = Gather(loot)]
  IN  IF Size(Held(loot)) < 2 THEN Stolen(thief)
      ELSE {[thief EXCEPT !.hand.near = @ \ H, !.spare.near = H, !.card = Card(me.hand), !.pc = "giveBack"] :
              H \in Halves(Held(loot))}

-----------------------------------------------------------------------------
At(p, pc)      == local[p].pc = pc
Victim(p)      == Head(local[p].victims)
Then(p, nexts) == \E me \in nexts : local' = [local EXCEPT ![p] = me]
\* The rest of a step that writes nothing shared.
Only(p, nexts) == Then(p, nexts) /\ UNCHANGED <<slot, root, horizon, current, clients>>

\* Each state of a store has a new address, which the collector does not reuse
\* while a place holds it. So a swap of a root succeeds just if p is in current.
Hold(p, state, pc) ==
  /\ current' = current \cup {p}
  /\ Then(p, Goto([local[p] EXCEPT !.old = state], pc))
  /\ UNCHANGED <<slot, root, horizon, clients>>

Replace(s, state) ==
  /\ root' = [root EXCEPT ![s] = state]
  /\ current' = {q \in current : s # IF At(q, "steal") THEN Victim(q) ELSE StoreOf(q)}
  /\ UNCHANGED <<slot, horizon, clients>>

Lay(q, hand) == slot' = [slot EXCEPT ![q] = hand] /\ UNCHANGED <<root, horizon, current>>

(* The first and last access of every operation. *)

\* op'[p] is the operation that has just been called.
Start(p) == LET me == [local[p] EXCEPT !.hand = slot[p]] IN
  /\ Lay(p, Away)
  /\ Then(p, IF op'[p].kind = "push" THEN Add([me EXCEPT !.pushing = TRUE], op'[p].item) ELSE Resume(me))

PickUp(p) == Call(p) /\ Start(p)

PutDown(p) == LET me == local[p] IN
  /\ At(p, "putDown")
  /\ Lay(p, me.hand)
  /\ Then(p, {AtRest(me.spare.name, me.floor, me.seen)})
  /\ Return(p, me.result)

(* Keeping the floor of the shared store nearly true. *)

Refresh(p) == LET me == local[p] IN
  /\ At(p, "refresh")
  /\ Only(p, IF horizon - me.seen > Slack THEN Goto(me, "lowerFloor") ELSE Serve(me))

\* The floor only falls here, so that far stays above it.
LowerFloor(p) ==
  /\ At(p, "lowerFloor")
  /\ Only(p, Serve([local[p] EXCEPT !.floor = Min({@, Floor(root[0])}), !.seen = root[0].deposited]))

(* Trading with the store. *)

\* A place with nothing to deposit first looks whether there is anything to take.
Peek(p) == LET me == local[p]  now == root[StoreOf(p)] IN
  /\ At(p, "peek")
  /\ Only(p, IF Wants(me, now) THEN Goto(me, "load") ELSE Traded(p, SetFloor(me, now)))

Load(p) == LET me == local[p]  now == root[StoreOf(p)] IN
  /\ At(p, "load")
  /\ IF me.hand.far # {} THEN Hold(p, now, IF Shared THEN "loadHorizon" ELSE "commit")
     ELSE IF Wants(me, now) THEN Hold(p, now, "commit")
     ELSE Only(p, Traded(p, SetFloor(me, now)))

\* The horizon rises before the deposit, so that a place which stalls between
\* the two cannot leave it behind.
LoadHorizon(p) == LET me == local[p] IN
  /\ At(p, "loadHorizon")
  /\ Only(p, IF horizon >= Filled(me).deposited THEN Goto(me, "commit")
             ELSE Goto([me EXCEPT !.level = horizon], "raiseHorizon"))

RaiseHorizon(p) ==
  /\ At(p, "raiseHorizon") /\ horizon = local[p].level
  /\ horizon' = local[p].old.deposited + Slack
  /\ Then(p, Goto([local[p] EXCEPT !.level = 0], "commit"))
  /\ UNCHANGED <<slot, root, current, clients>>

RaiseHorizonFails(p) ==
  /\ At(p, "raiseHorizon") /\ horizon # local[p].level
  /\ Only(p, Goto([local[p] EXCEPT !.level = 0], "loadHorizon"))

\* One swap deposits far and claims from the low end.
Commit(p) ==
  /\ At(p, "commit") /\ p \in current
  /\ \E claim \in Exchanges(local[p]) : Replace(StoreOf(p), claim.left) /\ Then(p, Claimed(p, local[p], claim))

CommitFails(p) ==
  /\ At(p, "commit") /\ p \notin current
  /\ Only(p, Goto([local[p] EXCEPT !.old = EmptyStore], "load"))

(* Stealing half of a victim's store, in ws. *)

Scout(p) ==
  /\ At(p, "scout")
  /\ IF Content(root[Victim(p)]) = {} THEN Only(p, Goto(local[p], "spot")) ELSE Hold(p, root[Victim(p)], "steal")

Steal(p) == LET me == local[p] IN
  /\ At(p, "steal") /\ p \in current
  /\ \E T \in Shares(me.old) :
       /\ Replace(Victim(p), Part(me.old, Content(me.old) \ T))
       /\ Then(p, Goto([me EXCEPT !.old = Part(@, T)], "adopt"))

StealFails(p) ==
  /\ At(p, "steal") /\ p \notin current
  /\ Only(p, Goto([local[p] EXCEPT !.old = EmptyStore], "scout"))

\* A plain store will do, since no other place commits to an empty root. The thief
\* claims before it publishes, or two could pass an item back and forth for ever.
Adopt(p) ==
  /\ At(p, "adopt")
  /\ \E claim \in Claims(local[p].old) : Replace(p, claim.left) /\ Then(p, Claimed(p, local[p], claim))

(* Robbing a victim's slot. *)

AsExpected(p) == Card(slot[Victim(p)]) = local[p].card

Spot(p) == LET me == local[p]  card == Card(slot[Victim(p)]) IN
  /\ At(p, "spot")
  /\ Only(p, IF card.holding THEN Goto([me EXCEPT !.card = card], "rob") ELSE Try(me, Tail(me.victims)))

Rob(p) ==
  /\ At(p, "rob") /\ AsExpected(p)
  /\ Lay(Victim(p), local[p].hand)
  /\ Then(p, Robbed(local[p], slot[Victim(p)]))
  /\ UNCHANGED clients

RobFails(p) ==
  /\ At(p, "rob") /\ ~AsExpected(p)
  /\ Only(p, Try(local[p], Tail(local[p].victims)))

GiveBack(p) == LET me == local[p] IN
  /\ At(p, "giveBack") /\ AsExpected(p)
  /\ Lay(Victim(p), me.spare)
  /\ Then(p, Stolen([me EXCEPT !.spare = Hand(me.card.name, {})]))
  /\ UNCHANGED clients

GiveBackFails(p) == LET me == local[p] IN
  /\ At(p, "giveBack") /\ ~AsExpected(p)
  /\ Only(p, Stolen([me EXCEPT !.hand.near = @ \cup me.spare.near, !.spare.near = {}]))

(* Dead items. This step is no access, but a call of the user's `dropped`. *)

\* For the judge, x has come out, and leaves the abstract queue at once.
Dropped(x) ==
  /\ returned' = (x :> IF x \in DOMAIN returned THEN 2 ELSE 1) @@ returned
  /\ orders' = UNION {Extensions([o EXCEPT !.queue = AfterPop(@, x)], op) :
                        o \in {o \in orders : \E y \in o.queue : y.item = x}}
  /\ UNCHANGED <<script, free, op, pushed, missed>>

Discard(p) ==
  /\ At(p, "discard")
  /\ \E x \in DeadIn(local[p].hand) : LET me == [local[p] EXCEPT !.hand.near = @ \ {x}] IN
       Dropped(x) /\ Then(p, Serve(me) \cup Resume(me))
  /\ UNCHANGED <<slot, root, horizon, current>>
=============================================================================
