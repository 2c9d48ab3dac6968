(* What it means for a history of centralk or hybridk to be legal: the three rules of
   docs/guarantees.md. This file has no proofs, and speaks of no algorithm.
   Spec.v begins with a few hints on Coq for a Go programmer. *)
From Coq Require Export Arith Bool List ZArith.
Export ListNotations.

(** * Items *)

(* An item is named by the place that pushes it, and by how many that place has pushed before. *)
Definition item : Type := nat * nat.
Definition pusher (x : item) := fst x.
Definition number (x : item) := snd x.
Definition same_item (x y : item) : {x = y} + {x <> y}.
Proof. decide equality; apply Nat.eq_dec. Defined.

(* The claims hold for every workload, so for any keys, with ties, and any k from 0 for each item. *)
Record workload := Workload { places : nat; key : item -> Z; own_k : item -> nat }.

(* The workload with these keys and ks, by place and number. *)
Definition workload_of (items : list (list (Z * nat))) :=
  let find x := nth (number x) (nth (pusher x) items []) (0%Z, 0) in
  Workload (length items) (fun x => fst (find x)) (fun x => snd (find x)).

(** * Histories *)

(* Push and Pop stand for the batches too. A call has an effect for each item that it moves.
   An item is Dropped if DropDead discards it, and a pop has Failed if it returns nothing. *)
Inductive call := Push (xs : list item) | Pop.
Inductive effect := Pushed (x : item) | Popped (x : item) | Dropped (x : item) | Failed.

(* A pop returns its effects, in order, and a push returns none. *)
Inductive mark := Calls (c : call) | Does (e : effect) | Returns (result : list effect).

(* Marks with their places, NEWEST FIRST. Callers see all but the Does, which say when things take effect. *)
Definition history := list (nat * mark).
Definition visible : history -> history := filter (fun m => match snd m with Does _ => false | _ => true end).

Definition pushes : history -> list item := flat_map (fun m => match snd m with Does (Pushed x) => [x] | _ => [] end).
Definition removed : history -> list item :=
  flat_map (fun m => match snd m with Does (Popped x | Dropped x) => [x] | _ => [] end).
Definition live h x := In x (pushes h) /\ ~ In x (removed h).

(* What a place is doing: the items that it has yet to push, or the effects of its pop so far. *)
Inductive job := Idle | Adding (rest : list item) | Removing (so_far : list effect).

Definition after_mark m j :=
  match m, j with
  | Calls (Push xs), _ => Adding xs
  | Calls Pop, _ => Removing []
  | Does _, Adding rest => Adding (tl rest)
  | Does e, Removing so_far => Removing (so_far ++ [e])
  | _, _ => Idle
  end.
Fixpoint job_of (h : history) p :=
  match h with [] => Idle | (q, m) :: older => if q =? p then after_mark m (job_of older p) else job_of older p end.

Definition answered := existsb (fun e => match e with Popped _ | Failed => true | _ => false end).

(* Since p called its pop nobody has called or returned, and before that all were idle. *)
Definition alone (seen : history) p := exists older, seen = (p, Calls Pop) :: older /\ forall q, job_of older q = Idle.

(** * The rules *)

(* A guarantee says which later pushes age an item. *)
Definition guarantee := item -> item -> bool.
Definition central : guarantee := fun y later => true.
Definition hybrid : guarantee := fun y later => pusher later =? pusher y.

Fixpoint age (ages : guarantee) y newest_first :=
  match newest_first with
  | [] => 0
  | z :: older => if same_item z y then 0 else (if ages y z then 1 else 0) + age ages y older
  end.

Section Rules.
Variables (ages : guarantee) (w : workload).

(* Another place pushed y, and fewer than its k pushes have aged it. *)
Definition skippable p pushed y := negb (pusher y =? p) && (age ages y pushed <? own_k w y).
Definition may_skip p pushed y := skippable p pushed y = true.

(* Whether p may make mark m after history h. An effect lies between its call and its
   return, so the order of the effects respects real time. *)
Definition allowed h p m :=
  match m, job_of h p with
  | Calls _, Idle => p < places w
  | Does (Pushed x), Adding (next :: _) => x = next /\ pusher x = p /\ ~ In x (pushes h)
  | Returns result, Adding [] => result = []

  | Does (Popped x | Dropped x), Removing so_far =>
      ~ In Failed so_far /\
      live h x /\                                                              (* rule 1 *)
      forall y, live h y -> (key w y < key w x)%Z -> may_skip p (pushes h) y   (* rule 3 *)
  | Does Failed, Removing so_far =>
      ~ In Failed so_far /\
      forall y, live h y -> may_skip p (pushes h) y                            (* rule 3 *)
  | Returns result, Removing so_far =>
      result = so_far /\ answered result = true /\
      (In Failed result -> alone (visible h) p -> forall y, ~ live h y)        (* rule 2 *)

  | _, _ => False
  end.

Fixpoint obeys h := match h with [] => True | (p, m) :: older => obeys older /\ allowed older p m end.

(* What the callers saw is legal if effects can be put between its marks so that the whole obeys the rules. *)
Definition legal seen := exists h, visible h = seen /\ obeys h.
End Rules.

(** * The claims on the rules *)

(* In history h each pop, successful or not, passes over at most n live items that `beat` what it returns. *)
Definition passes_at_most n (beats : item -> item -> Prop) h := forall newer p e older ys,
  h = newer ++ (p, Does e) :: older -> NoDup ys ->
  (forall y, In y ys ->
     live older y /\ match e with Popped x | Dropped x => beats y x | Failed => True | Pushed _ => False end) ->
  length ys <= n.

Definition smaller w y x := (key w y < key w x)%Z.
Definition k_at_most w k := forall x, own_k w x <= k.

(* The rules never count items, yet imply the bounds that Rho returns. *)
Definition CentralSkipsAtMostK : Prop := forall w k h,
  k_at_most w k -> obeys central w h -> passes_at_most k (smaller w) h.

Definition HybridSkipsAtMostOthersK : Prop := forall w k h,
  k_at_most w k -> obeys hybrid w h -> passes_at_most ((places w - 1) * k) (smaller w) h.

(* No smaller bounds follow: here 8 places have pushed 9 items each, with k = 5. *)
Definition RulesAreReached : Prop :=
  let pushed := list_prod (rev (seq 0 8)) (rev (seq 0 9)) in
  let skipped ages := length (filter (skippable ages (Workload 8 (fun _ => 0%Z) (fun _ => 5)) 0 pushed) pushed) in
  skipped central = 5 /\ skipped hybrid = (8 - 1) * 5.
