(* A model of impl/hybridk, with the actions of spec/tla/HybridK.tla, and the claim that it
   is legal. It builds on Legal.v and ItemLog.v, and has no proofs. *)
From Kprio Require Export ItemLog.

(* A local list: its blocks have cells for the pushes from number low up to, but not with, high. *)
Record blocks := Blocks { low : nat; high : nat }.
Definition same_blocks a b := (low a =? low b) && (high a =? high b).

(* Shared, with an entry for each place. *)
Record boards := Boards { shown : nat -> nat; shown_list : nat -> blocks; passed : nat -> nat }.

(* The variables of Place.spy, and the victims that are left after this one. *)
Record spying := Spying { others : list nat; victim : nat; from : nat; upto : nat; marked : nat }.

(* Where a place is in hybridk's own code. *)
Inductive stage :=
| Outside | Listing (then_show : bool) | Showing
| Selecting (todo live : list item) | Publishing (loaded : nat) (live : list item) | CatchingUp
| Choosing (victims : list nat) (found : bool)
| AtMark (s : spying) | AtList (s : spying) | AtCells (s : spying) (todo : list item) (oldest : nat).

(* The private fields of a Place that a push uses. A remaining of None is unlimited. *)
Record writer := Writer { own_list : blocks; pushed : nat; published : nat; remaining : option nat }.
Record private := Private { now : stage; writes : writer; indexed : nat; gathered : nat -> nat }.
Definition enter x own := Private x (writes own) (indexed own) (gathered own).

(* Each is one atomic access, but for StartGather and Proceed, which is the private work between two
   loops. Victims and cells may be tried in any order, and a publication cut into segments in any way. *)
Inductive hybrid_action :=
| ShowList | Show | Select (c : item) | LoadHead | Publish (segments : list (list item)) | CatchUp
| Spy (q : nat) | SpyPassed | SpyList | SpyCell (c : item) | Pass | StartGather | Proceed.

Section HybridK.
Variables (w : workload) (block_size : nat).

Definition between p first stop := names p first (stop - first).
Definition but q := filter (fun r => negb (r =? q)).

(* Writes one item into the local list, where no other place can see it yet. *)
Definition write wr x :=
  let n := pushed wr in
  Writer (if n <? high (own_list wr) then own_list wr
          else Blocks (if published wr <? n then low (own_list wr) else n) (n + block_size))
         (n + 1) (published wr)
         (Some match remaining wr with Some r => min (r - 1) (own_k w x) | None => own_k w x end).

Definition index_own p me own :=
  let wr := writes own in
  (me |> learn (between p (max (indexed own) (published wr)) (pushed wr)) |> goto Front,
   Private Outside wr (pushed wr) (gathered own)).

(* The list is stored only if it has changed. The owner knows that without a load. *)
Definition listed p b wr := same_blocks (shown_list b p) (own_list wr).

Definition hybrid_call p b me own :=
  match task me with
  | Adding xs =>
      let wr := fold_left write xs (writes own) in
      (me, Private match remaining wr with
                   | Some 0 => Selecting (between p (published wr) (pushed wr)) []
                   | _ => if listed p b wr then Showing else Listing true
                   end wr (indexed own) (gathered own))
  | _ => if indexed own <? published (writes own) then (me, enter CatchingUp own) else index_own p me own
  end.

Definition hybrid_known p own := names p 0 (indexed own).

Definition must_pass s oldest := (from s =? marked s) && (marked s <? oldest).

Definition next_victim me s oldest own :=
  let found := oldest <? upto s in
  Private (Choosing (others s) found) (writes own) (indexed own)
          (if found && negb (searching me) then put (victim s) (upto s) (gathered own) else gathered own).

Definition hybrid_step p '((l, b, me, own) : @reach boards private) a :=
  let wr := writes own in
  let all := length (to_push me) in
  let continue x := Some (l, b, me, enter x own) in
  match a, now own with
  (* A push takes effect when it shows, or when it publishes. A batch does so all at once. *)
  | ShowList, Listing then_show =>
      let b := Boards (shown b) (put p (own_list wr) (shown_list b)) (passed b) in
      Some (if then_show then (l, b, me, enter Showing own) else (l, b, goto Ending me, enter Outside own))
  | Show, Showing =>
      Some (effect_in l all me, Boards (put p (pushed wr) (shown b)) (shown_list b) (passed b),
            me |> effect_at all |> goto Ending, enter Outside own)
  | Select c, Selecting todo live =>
      need has todo c;
      continue (Selecting (without same_item todo c) (if has (gone l) c then live else c :: live))
  | LoadHead, Selecting [] live => continue (Publishing (head l) live)
  | Publish segments, Publishing loaded live =>
      if loaded =? head l then
        need same_set (concat segments) live;
        let top := high (own_list wr) in
        let wr := Writer (Blocks (top - block_size) top) (pushed wr) (pushed wr) None in
        let l := append segments (effect_in l all me) in
        let me := effect_at all me in
        Some (if listed p b wr then (l, b, goto Ending me, Private Outside wr (indexed own) (gathered own))
              else (l, b, me, Private (Listing false) wr (indexed own) (gathered own)))
      else continue (Selecting [] live)

  | CatchUp, CatchingUp => let (me, own) := index_own p (read l (hybrid_known p own) me) own in Some (l, b, me, own)

  (* A search ends at the first victim that has an item, and a gather tries them all. *)
  | Proceed, Outside =>
      need must_search me;
      Some (l, b, goto Searching me, Private (Choosing (but p (seq 0 (places w))) false) wr (indexed own) (fun _ => 0))
  | StartGather, Outside =>
      need resting me;
      Some (l, b, goto Gathering me, enter (Choosing (but p (seq 0 (places w))) false) own)
  | Proceed, Choosing victims found =>
      need empty victims || searching me && found;
      Some (l, b, conclude found me, enter Outside own)
  | Spy q, Choosing victims found =>
      need existsb (Nat.eqb q) victims && negb (searching me && found);
      continue (if shown b q <=? gathered own q then Choosing (but q victims) false
                else AtMark (Spying (but q victims) q (gathered own q) (shown b q) 0))
  | SpyPassed, AtMark s =>
      let n := passed b (victim s) in
      continue (if upto s <=? n then Choosing (others s) false
                else AtList (Spying (others s) (victim s) (max (from s) n) (upto s) n))
  | SpyList, AtList s =>
      let theirs := shown_list b (victim s) in
      continue (AtCells s (between (victim s) (max (from s) (low theirs)) (min (upto s) (high theirs))) (upto s))
  | SpyCell c, AtCells s todo oldest =>
      need has todo c;
      let todo := without same_item todo c in
      if has (gone l) c then continue (AtCells s todo oldest)
      else Some (l, b, learn [c] me, enter (AtCells s todo (min oldest (number c))) own)
  | Pass, AtCells s [] oldest =>
      need must_pass s oldest;
      Some (l, Boards (shown b) (shown_list b) (put (victim s) oldest (passed b)), me, next_victim me s oldest own)
  | Proceed, AtCells s [] oldest => need negb (must_pass s oldest); Some (l, b, me, next_victim me s oldest own)
  | _, _ => None
  end.

Definition hybridk :=
  Queue (Boards (fun _ => 0) (fun _ => Blocks 0 0) (fun _ => 0))
        (Private Outside (Writer (Blocks 0 0) 0 0 None) 0 (fun _ => 0))
        hybrid_known hybrid_call hybrid_step.
End HybridK.

(* For any number of places, any keys and any k for each item, every run obeys all three rules. *)
Definition HybridKIsLegal : Prop := forall w block_size, 0 < block_size ->
  always_legal hybrid w (hybridk w block_size) (steps w (hybridk w block_size)).
