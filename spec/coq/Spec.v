(* A model of impl/structk, and the claims on it at the end. Nothing else in this
   folder needs reading to know what they say.

   For a Go programmer: a Record is a struct, an Inductive is an enum whose cases
   carry fields, and a Fixpoint is a recursive function. `f a b` is f(a, b),
   `x :: l` puts x before the list l, and `++` joins two. A nat is an integer
   from 0, a Z any integer, and neither overflows. *)
From Coq Require Export Arith Bool List Permutation ZArith.
Export ListNotations.

(** * Items *)

(* Keys may tie, and two items may even be equal. A list of items is a multiset. *)
Record item := Item { id : Z; key : Z }.
Definition same_item (x y : item) : {x = y} + {x <> y}.
Proof. decide equality; apply Z.eq_dec. Defined.

Inductive bound := At (key : Z) | Infinity.
Definition at_most a b :=
  match a, b with _, Infinity => true | Infinity, _ => false | At m, At n => Z.leb m n end.
Definition lesser a b := if at_most a b then a else b.
Definition under b x := negb (at_most b (At (key x))).
Definition above b x := negb (at_most (At (key x)) b).

Definition count {A} (test : A -> bool) l := length (filter test l).
Definition empty {A} (l : list A) := match l with [] => true | _ => false end.
Definition has l x := existsb (fun y => if same_item x y then true else false) l.
Fixpoint without l x :=
  match l with [] => [] | y :: rest => if same_item x y then rest else y :: without rest x end.
Fixpoint minus l xs := match xs with [] => l | x :: rest => minus (without l x) rest end.
Fixpoint part_of l xs :=
  match xs with [] => true | x :: rest => has l x && part_of (without l x) rest end.

(* A queue that holds l may return xs in this order, if it may skip n items each
   time. A pop that returns nothing skips them all. With n = 0 it is strict. *)
Fixpoint each_skips n l xs :=
  match xs with
  | [] => true
  | x :: rest => has l x && (count (under (At (key x))) l <=? n) && each_skips n (without l x) rest
  end.
Definition may_pop n l xs := if empty xs then length l <=? n else each_skips n l xs.

(** * The state of structk *)

(* While a place is Idle its hand lies in its slot, where others can swap it. *)
Inductive operation := Idle | Pushing (rest : list item) | Popping | Popped (result : list item).
Record hand := Hand { near : list item; far : list item }.
Record store := Store { items : list item; least : bound }. (* least is the Go's state.floor *)
Definition held h := near h ++ far h.

Definition same_op (a b : operation) : {a = b} + {a <> b}.
Proof. decide equality; apply (list_eq_dec same_item). Defined.
Definition same_store (a b : store) : {a = b} + {a <> b}.
Proof. decide equality; [decide equality; apply Z.eq_dec | apply (list_eq_dec same_item)]. Defined.

(* Each field is an array with an entry for each place. *)
Record state := State {
  op     : nat -> operation;
  hands  : nat -> hand;
  root   : nat -> store;    (* shared *)
  alert  : nat -> bool;     (* shared; the rest is private *)
  loaded : nat -> store;    (* the root that it loaded last *)
  floor  : nat -> bound;    (* the least of its own store, as last seen *)
  fence  : nat -> bound;    (* the least of the other stores, as last seen *)
  unread : nat -> list nat; (* the places that it has yet to survey *)
  owed   : nat -> list nat  (* the places that it has yet to alert *)
}.

Definition initial :=
  State (fun _ => Idle) (fun _ => Hand [] []) (fun _ => Store [] Infinity) (fun _ => false)
        (fun _ => Store [] Infinity) (fun _ => Infinity) (fun _ => Infinity) (fun _ => []) (fun _ => []).

(* `s |> set_op p v` is s after op[p] = v. *)
Notation "s |> change" := (change s) (at level 50, left associativity, only parsing).
Definition put {A} p (v : A) array q := if q =? p then v else array q.
Definition set_op     p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State (put p v a) b c d e f g h i.
Definition set_hand   p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a (put p v b) c d e f g h i.
Definition set_root   p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b (put p v c) d e f g h i.
Definition set_alert  p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c (put p v d) e f g h i.
Definition set_loaded p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c d (put p v e) f g h i.
Definition set_floor  p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c d e (put p v f) g h i.
Definition set_fence  p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c d e f (put p v g) h i.
Definition set_unread p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c d e f g (put p v h) i.
Definition set_owed   p v s := let (a, b, c, d, e, f, g, h, i) := s : state in State a b c d e f g h (put p v i).

(** * Its steps *)

(* The actions of spec/tla/StructK.tla. Add and Discard are private, and each of the
   others is one atomic access with the private work that follows it. q is another
   place. The other fields are free choices, which the Go makes by its pivots, its
   chunks and its policies. Push and Pop are batches of one. *)
Inductive action :=
| PickUp (call : operation) | Add (x : item) | Discard (x : item) | PutDown (reply : operation)
| Check (serve : option (list item)) | Acknowledge | Survey (q : nat) | Probe (q : nat) | Alert (q : nat)
| Load | Commit (kept claimed : list item) (low : bound) | CommitFails | CountVisitors
| Enter (q : nat) | Scout (q : nat) | Take (q : nat) (loot : list item) (low : bound) | TakeFails (q : nat) | Leave (q : nat)
| Spot (q : nat) | Rob (q : nat) | RobFails (q : nat) | GiveBack (q : nat) (half : list item) | GiveBackFails (q : nat).

Definition event : Type := nat * action. (* a place, and what it does *)
Definition protocol := state -> event -> option state.

Definition except q places := filter (fun r => negb (r =? q)) places.
Definition among places q := existsb (Nat.eqb q) places.
Definition receive floor xs h :=
  Hand (filter (fun x => negb (above floor x)) xs ++ near h) (filter (above floor) xs ++ far h).

(* A place finishes its alerts, or its survey, before it does anything else. *)
Definition in_turn s p a :=
  match a with
  | Probe _ | Alert _ | CountVisitors => true
  | Survey _ => empty (owed s p)
  | _ => empty (owed s p) && empty (unread s p)
  end.

(* `need c; ...` is `if !c { return None }; ...`: the place does not take this step. *)
Notation "'need' c ; rest" := (if c then rest else None) (at level 200, c at level 100, only parsing).

(* P places, numbered from 0. A place may take any step whose needs are met. That the Go
   meets them is assumed, and docs/verification.md lists what that asks of it. A
   compare-and-swap may always fail, and succeeds only if it finds what was loaded. The Go
   meets the needs on sizes by trading with its store whenever its hand has more than 3k items. *)
Definition structk (P k : nat) : protocol := fun s '(p, a) =>
  let others := except p (seq 0 P) in
  let h := hands s p in
  need p <? P;
  need in_turn s p a;
  need match a, op s p with PickUp _, Idle => true | PickUp _, _ | _, Idle => false | _, _ => true end;
  match a with
  | PickUp call =>
      need match call with Pushing _ | Popping => true | _ => false end;
      Some (s |> set_op p call)
  | Add x =>
      match op s p with
      | Pushing (next :: rest) =>
          need same_item x next;
          need length (held h) <? 4 * k;
          Some (s |> set_op p (Pushing rest) |> set_hand p (receive (floor s p) [x] h))
      | _ => None
      end
  | Discard x =>
      need same_op (op s p) Popping;
      need part_of (near h) [x];
      Some (s |> set_hand p (Hand (minus (near h) [x]) (far h)))
  | PutDown reply =>
      need same_op (op s p) reply;
      need match reply with Pushing [] | Popped _ => true | _ => false end;
      need length (held h) <=? 3 * k;
      Some (s |> set_op p Idle)

  (* A pop that finds its alert clear may take the least of near, up to its limit. *)
  | Check (Some xs) =>
      let limit := lesser (floor s p) (fence s p) in
      need same_op (op s p) Popping;
      need negb (alert s p);
      need may_pop 0 (near h) xs;
      need (if empty xs then at_most Infinity limit else forallb (fun x => at_most (At (key x)) limit) xs);
      Some (s |> set_op p (Popped xs) |> set_hand p (Hand (minus (near h) xs) (far h)))
  | Acknowledge => Some (s |> set_alert p false |> set_fence p Infinity |> set_unread p others)
  | Survey q => (* which may also begin without an alert *)
      let todo := if empty (unread s p) then others else unread s p in
      let so_far := if empty (unread s p) then Infinity else fence s p in
      need among todo q;
      Some (s |> set_fence p (lesser so_far (least (root s q))) |> set_unread p (except q todo))
  | Probe q =>
      need among (owed s p) q;
      Some (if alert s q then s |> set_owed p (except q (owed s p)) else s)
  | Alert q =>
      need among (owed s p) q;
      Some (s |> set_alert q true |> set_owed p (except q (owed s p)))

  (* One swap of the own root deposits all of the hand but kept, and claims. If it
     lowers the store's least, the place owes every other an alert. *)
  | Load =>
      Some (s |> set_loaded p (root s p) |> set_floor p (if empty (far h) then least (root s p) else floor s p))
  | Commit kept claimed low =>
      let all := items (loaded s p) ++ far h ++ minus (near h) kept in
      need same_store (loaded s p) (root s p);
      need part_of (near h) kept && (length kept <=? 2 * k);
      need part_of all claimed && (length claimed <=? 2 * k);
      need count (under low) (minus all claimed) =? 0;
      Some (s |> set_root p (Store (minus all claimed) low) |> set_hand p (Hand (kept ++ claimed) [])
              |> set_floor p low |> set_owed p (if at_most (least (loaded s p)) low then [] else others))

  (* Fetching from another's store. *)
  | Scout q => need among others q; Some (s |> set_loaded p (root s q))
  | Take q loot low =>
      let all := items (loaded s p) in
      need among others q;
      need same_store (loaded s p) (root s q);
      need part_of all loot && (length loot <=? k) && (length (held h) <=? 3 * k);
      need at_most (least (loaded s p)) low && (count (under low) (minus all loot) =? 0);
      Some (s |> set_root q (Store (minus all loot) low) |> set_hand p (receive (floor s p) loot h))

  (* A pop that has found nothing may swap its empty hand for one in a slot, and try again. *)
  | Rob q =>
      need among others q;
      need same_op (op s p) (Popped []);
      need same_op (op s q) Idle;
      need empty (held h);
      Some (s |> set_op p Popping |> set_hand p (Hand (held (hands s q)) []) |> set_hand q (Hand [] []))
  | GiveBack q half =>
      need among others q;
      need same_op (op s q) Idle;
      need empty (held (hands s q)) && part_of (near h) half;
      Some (s |> set_hand p (Hand (minus (near h) half) (far h)) |> set_hand q (Hand half []))

  (* These move no item, and the proof holds whatever they read. *)
  | Check None | CommitFails | CountVisitors | Enter _ | TakeFails _ | Leave _
  | Spot _ | RobFails _ | GiveBackFails _ => Some s
  end.

(* What Queue.Rho returns. *)
Definition rho P k := 4 * (P - 1) * k.

(** * Runs *)

(* The state after a trace, which is any interleaving, or None if it has a step that is not allowed. *)
Definition run (step : protocol) (trace : list event) :=
  fold_left (fun before e => match before with Some s => step s e | None => None end) trace (Some initial).

Definition pushed    (t : list event) := flat_map (fun e => match snd e with PickUp (Pushing xs) => xs | _ => [] end) t.
Definition returned  (t : list event) := flat_map (fun e => match snd e with PutDown (Popped xs) => xs | _ => [] end) t.
Definition discarded (t : list event) := flat_map (fun e => match snd e with Discard x => [x] | _ => [] end) t.

(* An item is live from its Add, within its push, to the step that takes it, within a pop. *)
Definition effect l (e : event) :=
  match snd e with Add x => x :: l | Discard x => minus l [x] | Check (Some xs) => minus l xs | _ => l end.
Definition live t := fold_left effect t [].

Definition at_place s p := held (hands s p) ++ items (root s p).
Definition in_call s p := match op s p with Pushing xs | Popped xs => xs | _ => [] end.

(* The live items are those in the hands and stores. Each item that was pushed is in
   exactly one spot: returned, discarded, live, or an argument or result of a running call. *)
Definition keeps_items P step := forall t s, run step t = Some s ->
  Permutation (live t) (flat_map (at_place s) (seq 0 P)) /\
  Permutation (pushed t) (returned t ++ discarded t ++ live t ++ flat_map (in_call s) (seq 0 P)).

(* Whenever a pop returns xs, which may be nothing, there was a Check since its call
   at which a queue of the live items that skips at most n could have returned xs. *)
Definition skips_at_most n step := forall t p xs,
  run step (t ++ [(p, PutDown (Popped xs))]) <> None ->
  exists before since,
    t = before ++ (p, Check (Some xs)) :: since /\
    (forall call, ~ In (p, PickUp call) since) /\
    may_pop n (live before) xs = true.

(** * The claims on structk *)

Definition NothingLost : Prop := forall P k, keeps_items P (structk P k).

Definition NothingTwice : Prop := forall P k t,
  run (structk P k) t <> None -> NoDup (pushed t) -> NoDup (returned t ++ discarded t).

Definition SkipsAtMostRho : Prop := forall P k, skips_at_most (rho P k) (structk P k).

(* The claims are not empty: no smaller bound holds ... *)
Definition RhoIsReached : Prop := forall P k n, n < rho P k -> ~ skips_at_most n (structk P k).

(* ... and each of these changes breaks them, with two places and k = 1. *)
Definition never_alerts : protocol := fun s e => option_map (set_owed (fst e) []) (structk 2 1 s e).
Definition ignores_fence : protocol := fun s e =>
  match e with (p, Check _) => structk 2 1 (s |> set_fence p Infinity) e | _ => structk 2 1 s e end.
Definition clears_after_survey : protocol := fun s e =>
  match e with (p, Acknowledge) => Some (s |> set_alert p false) | _ => structk 2 1 s e end.
Definition returns_before_alerting : protocol := fun s e =>
  match e with
  | (p, (Add _ | PutDown _)) => option_map (set_owed p (owed s p)) (structk 2 1 (s |> set_owed p []) e)
  | _ => structk 2 1 s e
  end.
Definition commits_blindly : protocol := fun s e =>
  match e with (p, Commit _ _ _) => structk 2 1 (s |> set_root p (loaded s p)) e | _ => structk 2 1 s e end.

Definition FaultsBreakIt : Prop :=
  ~ skips_at_most (rho 2 1) never_alerts /\ ~ skips_at_most (rho 2 1) ignores_fence /\
  ~ skips_at_most (rho 2 1) clears_after_survey /\ ~ skips_at_most (rho 2 1) returns_before_alerting /\
  ~ keeps_items 2 commits_blindly.
