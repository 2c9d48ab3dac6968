------------------------------ MODULE Buckets ------------------------------
(***************************************************************************)
(* The content of a store (internal/buckets), and what a place computes    *)
(* from it alone. Nothing here is a shared access: a state is immutable,   *)
(* and module Hands swaps one for another.                                 *)
(*                                                                         *)
(* Blocks are left out. Where the Go's choice depends on them, or on its   *)
(* sampler, an operator gives the set of all that it might choose. Pivots  *)
(* are kept, because lock-freedom rests on splits coming to an end.        *)
(***************************************************************************)
EXTENDS Integers, FiniteSets

CONSTANTS Unit,       \* the most items in a block
          MaxBuckets

Infinity == 1000000
Size(S)  == Cardinality(S)
Keys(S)  == {x.key : x \in S}
Min(N)   == CHOOSE n \in N : \A m \in N : n <= m
LeastKey(S) == IF S = {} THEN Infinity ELSE Min(Keys(S))
Least(S) == LET k == LeastKey(S) IN {x \in S : x.key = k}

\* The choices that grow with a store. Traces and large models narrow them.
ItemSets(S) == SUBSET S
CutSets(C)  == SUBSET C

(***************************************************************************)
(* A pivot is a cut in the line of keys: 2k just before key k, or 2k + 1   *)
(* just after it. A bucket is the sorted items between two cuts. The pile  *)
(* is a bucket that is being split.                                        *)
(***************************************************************************)
EmptyStore == [cuts |-> {}, sorted |-> {}, pile |-> {}, deposited |-> 0]

Content(s) == s.sorted \cup s.pile
Floor(s)   == LeastKey(Content(s))

CutsAfter(s, key) == {c \in s.cuts : c > 2 * key}
Bucket(s, key)    == {x \in s.sorted : \A c \in s.cuts : (c > 2 * key) = (c > 2 * x.key)}
BucketsUpTo(s, key) == {x \in s.sorted : \A c \in s.cuts : c > 2 * key => c > 2 * x.key}

\* Of the cuts before the least sorted item, only the last is kept.
DropEmpty(s) ==
  LET after  == CutsAfter(s, LeastKey(s.sorted))
      before == s.cuts \ after
  IN  [s EXCEPT !.cuts = IF s.sorted = {} THEN {}
                         ELSE after \cup {c \in before : \A d \in before : d <= c}]

\* With too many buckets, any cuts but the two lowest may go.
Merges(s) ==
  IF Size(s.cuts) < MaxBuckets THEN {s}
  ELSE {[s EXCEPT !.cuts = C] :
          C \in {C \in CutSets(s.cuts) : /\ Size(C) = MaxBuckets - 1
                                         /\ \A c \in s.cuts \ C : Size({d \in C : d < c}) >= 2}}

\* The cuts after a split of the lowest bucket. Any of its keys but the least may
\* be a pivot, or three in a large bucket. Or else the least key gets a bucket
\* of its own. Either way the lowest bucket shrinks or holds a single key.
Splits(s, least, lowest) ==
  LET kept   == DropEmpty(s).cuts
      inside == {2 * key : key \in Keys(lowest) \ {least}}
      pivots == {C \in CutSets(inside) : Size(C) \in 1..(IF Size(lowest) > 3 * Unit THEN 3 ELSE 1)}
  IN  {kept \cup C : C \in pivots} \cup {CutsAfter(s, least) \cup {2 * least, 2 * least + 1}}

\* The whole blocks that fit in room, from the top of a stack that holds S.
Batches(S, room) ==
  IF Size(S) <= room THEN {S}
  ELSE {T \in ItemSets(S) : Size(T) \in (room - Unit + 1)..room}

(***************************************************************************)
(* A claim is what an exchange takes, what it leaves, and the kind of haul.*)
(***************************************************************************)
NoClaim(s) == [haul |-> "nothing", taken |-> {}, left |-> s]

ClaimOfPile(s, T) == [haul |-> "unsorted", taken |-> T, left |-> [s EXCEPT !.pile = @ \ T]]

\* Only this claim merges, or two places could undo each other's pivots for ever.
ClaimsOfLeast(s, T) ==
  {[haul |-> "least", taken |-> T, left |-> left] : left \in Merges(DropEmpty([s EXCEPT !.sorted = @ \ T]))}

\* s is not empty.
Claims(s) ==
  LET least  == LeastKey(s.sorted)
      lowest == Bucket(s, least)
  IN  IF s.pile # {} THEN {ClaimOfPile(s, T) : T \in Batches(s.pile, 2 * Unit)}
      ELSE IF Size(lowest) <= Unit
      THEN ClaimsOfLeast(s, {x \in s.sorted : Size(BucketsUpTo(s, x.key)) <= Unit})
      ELSE IF 2 * least + 1 \in s.cuts  \* the bucket holds a single key
      THEN UNION {ClaimsOfLeast(s, T) : T \in Batches(lowest, Unit)}
      ELSE {ClaimOfPile([s EXCEPT !.cuts = cuts, !.sorted = @ \ lowest, !.pile = lowest], T) :
              cuts \in Splits(s, least, lowest), T \in Batches(lowest, 2 * Unit)}

(***************************************************************************)
(* A thief takes something, and at most half of the pile and of each       *)
(* bucket, rounded up to whole blocks. After lost races it takes less.     *)
(***************************************************************************)
Shares(s) ==
  LET stacks == {s.pile} \cup {Bucket(s, key) : key \in Keys(s.sorted)}
  IN  {T \in ItemSets(Content(s)) \ {{}} :
         \A S \in stacks : Size(T \cap S) <= (Size(S) + 1) \div 2 + Unit - 1}

Part(s, T) == [s EXCEPT !.sorted = @ \cap T, !.pile = @ \cap T]
=============================================================================
