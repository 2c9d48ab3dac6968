------------------------------ MODULE TraceHands ------------------------------
(***************************************************************************)
(* Follows traces of impl/ws and impl/structk. An event is one access of   *)
(* the Go. It names an action of Hands, the place that owns the word, and  *)
(* what the word then holds: a card, the horizon, or a whole store with    *)
(* its pivots. A hand that is laid in a slot comes with its items.         *)
(***************************************************************************)
EXTENDS HandsProperties, TraceCursor

\* An event names an item by a number.
Names(S) == {P * x.n + x.place : x \in S}

\* These replace ItemSets and CutSets. Each is a subset of what it replaces.
ItemsThatLeft(S) == {{x \in S : Names({x}) \cap (Event.sorted \cup Event.pile) = {}}}
CutsThatCame(C)  == {C \cap Event.cuts}

SlotHolds ==
  LET h == slot'[Event.owner] IN
  /\ Event.card = 2 * h.name + (IF Card(h).holding THEN 1 ELSE 0)
  /\ "near" \in DOMAIN Event => Event.near = Names(h.near) /\ Event.far = Names(h.far)

RootHolds ==
  LET s == root'[Event.owner] IN
  "cuts" \in DOMAIN Event => /\ Event.sorted = Names(s.sorted) /\ Event.pile = Names(s.pile)
                             /\ Event.cuts = s.cuts /\ (Shared => Event.deposited = s.deposited)

OwnSlot(p)    == Event.owner = p /\ SlotHolds
OwnRoot(p)    == Event.owner = StoreOf(p) /\ RootHolds
VictimSlot(p) == Event.owner = Victim(p) /\ SlotHolds
VictimRoot(p) == Event.owner = Victim(p) /\ RootHolds
HorizonHolds  == Event.horizon = horizon'

Called(p) == Begin(p, IF "key" \in DOMAIN Event THEN Push(p, Event.key, 0) ELSE Pop(p)) /\ UNCHANGED <<script, free>>

Returned(p) ==
  /\ Event.result = Names(Taken(p))
  /\ Event.floor = {local[p].floor} \ {Infinity}
  /\ Shared => Event.seen = local[p].seen

Follow(p, action) ==
  CASE action = "PickUp"            -> Called(p) /\ Start(p) /\ OwnSlot(p)
    [] action = "PutDown"           -> PutDown(p) /\ OwnSlot(p) /\ Returned(p)
    [] action = "Discard"           -> Discard(p) /\ Event.result = Names(Live \ Live')
    [] action = "Refresh"           -> Refresh(p) /\ HorizonHolds
    [] action = "LowerFloor"        -> LowerFloor(p) /\ OwnRoot(p)
    [] action = "Peek"              -> Peek(p) /\ OwnRoot(p)
    [] action = "Load"              -> Load(p) /\ OwnRoot(p)
    [] action = "LoadHorizon"       -> LoadHorizon(p) /\ HorizonHolds
    [] action = "RaiseHorizon"      -> RaiseHorizon(p) /\ HorizonHolds
    [] action = "RaiseHorizonFails" -> RaiseHorizonFails(p) /\ HorizonHolds
    [] action = "Commit"            -> Commit(p) /\ OwnRoot(p)
    [] action = "CommitFails"       -> CommitFails(p) /\ OwnRoot(p)
    [] action = "Scout"             -> Scout(p) /\ VictimRoot(p)
    [] action = "Steal"             -> Steal(p) /\ VictimRoot(p)
    [] action = "StealFails"        -> StealFails(p) /\ VictimRoot(p)
    [] action = "Adopt"             -> Adopt(p) /\ OwnRoot(p)
    [] action = "Spot"              -> Spot(p) /\ VictimSlot(p)
    [] action = "Rob"               -> Rob(p) /\ VictimSlot(p)
    [] action = "RobFails"          -> RobFails(p) /\ VictimSlot(p)
    [] action = "GiveBack"          -> GiveBack(p) /\ VictimSlot(p)
    [] action = "GiveBackFails"     -> GiveBackFails(p) /\ VictimSlot(p)

\* The explorer has judged each history. Starting with no orders spares TLC that work.
Unjudged ==
  /\ script = <<>> /\ free = Scripted /\ op = [p \in Places |-> [kind |-> "idle"]]
  /\ pushed = {} /\ returned = <<>> /\ missed = {} /\ orders = {}

Spec == CursorInit /\ Unjudged /\ HandsInit /\ [][Advance /\ Follow(Event.place, Event.action)]_<<vars, cursor>>
=============================================================================
