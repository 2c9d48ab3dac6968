(* A model of internal/itemlog, which centralk and hybridk share, and of how a queue is
   built on it. The actions have the names of spec/tla/ItemLog.tla. This file has no proofs.

   A shared item lies in one cell for good, so here the item stands for its cell. *)
From Kprio Require Export Legal.

Definition empty {A} (l : list A) := match l with [] => true | _ => false end.
Definition has l x := if in_dec same_item x l then true else false.
Definition same_set a b := forallb (has a) b && forallb (has b) a.
Fixpoint without {A} (same : forall x y : A, {x = y} + {x <> y}) l x := (* one copy *)
  match l with [] => [] | y :: rest => if same x y then rest else y :: without same rest x end.
Definition put {A} i (v : A) array j := if j =? i then v else array j.

(* The items of place p with n numbers from `first` on. *)
Definition names p first n : list item := map (pair p) (seq first n).

(* `need c; ...` is `if !c { return None }; ...`: the place does not take this step. *)
Notation "'need' c ; rest" := (if c then rest else None) (at level 200, c at level 100, only parsing).
Notation "x |> change" := (change x) (at level 50, left associativity, only parsing).

(** * Shared memory *)

(* Segments are numbered from 1, and 0 is nil. The head is the number of the newest.
   A ghost is there for the proof: no step depends on it. *)
Record log := Log {
  gone      : list item;
  head      : nat;
  segment   : nat -> list item;
  older     : nat -> nat;
  effective : list item (* ghost: the pushes that have taken effect, newest first *)
}.

Definition append blocks l :=
  Log (gone l) (head l + length blocks)
      (fun s => if s <=? head l then segment l s else nth (s - head l - 1) blocks []) (older l) (effective l).

(** * What is private to a place *)

(* A reference in the sequential queue, and the rest of its pin: in debt, cells that wait behind it. *)
Definition ref : Type := item * list item.
Definition same_ref (a b : ref) : {a = b} + {a <> b}.
Proof. decide equality; [apply (list_eq_dec same_item) | apply same_item]. Defined.

Record view := View {
  refs  : list ref;
  due   : list item; (* to be indexed before the next take *)
  noted : list item  (* found gone *)
}.

(* A walk from the head `seen` back to `after`, where the last began. It is over when nothing is unread. *)
Record walk := Walking {
  seen : nat; after : nat; cursor : nat; unread : nat;
  known : list item; (* what Finder.Known says to pass over *)
  owed  : list item  (* ghost: what was effective when the head was loaded *)
}.

Inductive phase :=
| Resting
| Pushing | Preparing | Searching | Gathering (* in the queue's own code *)
| Front  (* the pop must load the head *)
| Taking (* it has, and no cell has left the view untaken since: View.dropped is false *)
| Ending
| Inspecting (kept s : nat) (todo : list item) | Keeping (s : nat) | Unlinking (kept s : nat).

Record place := Place { at_ : phase; task : job; count : nat (* of its effective pushes *); sight : view; reader : walk }.

Definition goto   x me := Place x (task me) (count me) (sight me) (reader me).
Definition doing  x me := Place (at_ me) x (count me) (sight me) (reader me).
Definition seeing x me := Place (at_ me) (task me) (count me) x (reader me).
Definition walked s n me :=
  let r := reader me in Place (at_ me) (task me) (count me) (sight me) (Walking (seen r) (after r) s n (known r) (owed r)).

Definition to_push me := match task me with Adding xs => xs | _ => [] end.
Definition results me := match task me with Removing es => es | _ => [] end.
Definition note e me := doing (Removing (results me ++ [e])) me.
Definition learn xs me := let v := sight me in seeing (View (refs v) (xs ++ due v) (noted v)) me.
Definition release r me := let v := sight me in seeing (View (without same_ref (refs v) r) (snd r ++ due v) (noted v)) me.
Definition spoil me := goto (match at_ me with Taking => Front | other => other end) me.

(* Loads the head, and begins the walk up to it. *)
Definition read l known me :=
  let last := seen (reader me) in
  Place (at_ me) (task me) (count me) (sight me) (Walking (head l) last (head l) (head l - last) known (effective l)).

(* The next n items of the place's push take effect. *)
Definition effect_in l n me := Log (gone l) (head l) (segment l) (older l) (rev (firstn n (to_push me)) ++ effective l).
Definition effect_at n me := Place (at_ me) (Adding (skipn n (to_push me))) (count me + n) (sight me) (reader me).

Definition taking me := match at_ me with Taking => true | _ => false end.
Definition searching me := match at_ me with Searching => true | _ => false end.
Definition resting me := match at_ me with Resting => true | _ => false end.
Definition caught_up me := unread (reader me) =? 0.

(* A pop calls Finder.Search if its view is empty and it has nothing to return. *)
Definition must_search me := taking me && empty (refs (sight me)) && empty (due (sight me)) && negb (answered (results me)).

(* The end of a search or a gather. *)
Definition conclude (found : bool) me :=
  if searching me then if found then goto Front me else me |> note Failed |> goto Ending else goto Resting me.

(** * The steps of a pop and a sweep *)

(* Each is one atomic access, but for the last four, which are private. Their fields are free
   choices, so the model covers any policy for credit, purges and sweeps, any room in a
   PopBatch, and any function that DropDead is given. *)
Inductive log_action :=
| Sift (c : item) | ClearFront (c : item) | CheckHead | Walk | Take (r : ref) (dead : bool)
| StartSweep | Inspect (c : item) | SweepOn | Unlink
| Index (r : ref) | Release (r : ref) | Skip (c : item) | Stop.

Definition visiting l kept s := if s =? 0 then Ending else Inspecting kept s (segment l s).
Definition least w c := forallb (fun d => (key w c <=? key w d)%Z).

Definition log_step w (known_now : list item) l me a : option (log * place) :=
  let v := sight me in
  let r := reader me in
  match a, at_ me with
  | (Sift c | ClearFront c), _ =>
      Some (l, seeing (View (refs v) (due v) (if has (gone l) c then c :: noted v else noted v)) me)
  | Release x, _ =>
      need has (noted v) (fst x);
      need in_dec same_ref x (refs v);
      Some (l, me |> release x |> spoil)
  | Skip c, _ =>
      need has (noted v) c && has (due v) c;
      Some (l, me |> seeing (View (refs v) (without same_item (due v) c) (noted v)) |> spoil)

  (* With credit a view indexes each cell by itself. In debt it indexes the least of several. *)
  | Index (c, rest), _ =>
      need forallb (has (due v)) (c :: rest);
      need least w c rest;
      Some (l, seeing (View ((c, rest) :: refs v) (fold_left (without same_item) (c :: rest) (due v)) (noted v)) me)

  | CheckHead, (Front | Taking) => need caught_up me; Some (l, me |> read l known_now |> goto Taking)

  (* Takes on a segment and, unless it is the last, loads its link. Running out early means a gap. *)
  | Walk, _ =>
      need 0 <? unread r;
      let me := learn (filter (fun x => negb (has (known r) x)) (segment l (cursor r))) me in
      let next := older l (cursor r) in
      Some (l, if unread r =? 1 then walked 0 0 me
               else if next <=? after r then me |> walked 0 0 |> spoil
               else walked next (unread r - 1) me)

  | Take x dead, Taking =>
      let c := fst x in
      need caught_up me && empty (due v) && least w c (map fst (refs v));
      need in_dec same_ref x (refs v);
      if has (gone l) c then Some (l, me |> release x |> spoil)
      else Some (Log (c :: gone l) (head l) (segment l) (older l) (effective l),
                 me |> release x |> note (if dead then Dropped c else Popped c) |> goto (if dead then Front else Taking))
  | Stop, (Front | Taking) => need answered (results me); Some (l, goto Ending me)

  (* Sweeps use plain stores, and may overlap each other and the walks. *)
  | StartSweep, Ending => need 0 <? seen r; Some (l, goto (visiting l (seen r) (older l (seen r))) me)
  | Inspect c, Inspecting kept s todo =>
      need has todo c;
      Some (l, goto (if has (gone l) c then Inspecting kept s (without same_item todo c) else Keeping s) me)
  | SweepOn, Inspecting kept s [] => Some (l, goto (Unlinking kept (older l s)) me)
  | SweepOn, Keeping s => Some (l, goto (visiting l s (older l s)) me)
  | Unlink, Unlinking kept s =>
      Some (Log (gone l) (head l) (segment l) (put kept s (older l)) (effective l), goto (visiting l kept s) me)
  | _, _ => None
  end.

(** * A queue on the log *)

Section Queue.
(* The queue's own shared memory, private state and actions. *)
Context {Shared Private Action : Type}.

(* All that a step of one place can see and change. *)
Definition reach : Type := log * Shared * place * Private.

Record queue := Queue {
  first_shared : Shared;
  first_private : Private;
  finder_known : nat -> Private -> list item;
  on_call : nat -> Shared -> place -> Private -> place * Private; (* private work at the start of a call *)
  own_step : nat -> reach -> Action -> option reach
}.

Inductive action := Start (c : call) | End (result : list effect) | InLog (a : log_action) | Own (a : Action).

Definition same_effects : forall a b : list effect, {a = b} + {a <> b}.
Proof. apply list_eq_dec. decide equality; apply same_item. Defined.

(* What place p can do. A protocol is any such function, which lets Traps.v break one. *)
Definition protocol := nat -> reach -> action -> option reach.

Definition steps w (q : queue) : protocol := fun p '(l, shared, me, own) a =>
  need p <? places w;
  match a with
  | Start c =>
      need resting me && caught_up me;
      need match c with Push xs => if list_eq_dec same_item xs (names p (count me) (length xs)) then true else false
                      | Pop => true end;
      let me := me |> doing (after_mark (Calls c) Idle) |> goto (match c with Push _ => Pushing | Pop => Preparing end) in
      let (me, own) := on_call q p shared me own in
      Some (l, shared, me, own)
  | End result =>
      need match at_ me with Ending => true | _ => false end;
      need same_effects result (results me);
      Some (l, shared, me |> doing Idle |> goto Resting, own)
  | InLog a =>
      match log_step w (finder_known q p own) l me a with Some (l, me) => Some (l, shared, me, own) | None => None end
  | Own a => need caught_up me; own_step q p (l, shared, me, own) a
  end.

Definition state : Type := log * Shared * (nat -> place * Private).

Definition initial q : state :=
  (Log [] 0 (fun _ => []) pred [], first_shared q,
   fun _ => (Place Resting Idle 0 (View [] [] []) (Walking 0 0 0 0 [] []), first_private q)).

Definition step (f : protocol) (s : state) (e : nat * action) : option state :=
  let '(l, shared, all) := s in
  let (p, a) := e in
  match f p (l, shared, fst (all p), snd (all p)) a with
  | Some (l, shared, me, own) => Some (l, shared, put p (me, own) all)
  | None => None
  end.

(* The state after a trace, which is any interleaving, or None if it has a step that is not allowed. *)
Definition run q f trace := fold_left (fun s e => match s with Some s => step f s e | None => None end) trace (Some (initial q)).

Definition calls_and_returns (trace : list (nat * action)) : history :=
  rev (flat_map (fun e => match snd e with Start c => [(fst e, Calls c)] | End r => [(fst e, Returns r)] | _ => [] end) trace).

Definition always_legal ages w q f := forall trace, run q f trace <> None -> legal ages w (calls_and_returns trace).
End Queue.
