(* The invariant of the item log, and why the steps of one place keep it for all the others. *)
From Kprio Require Export Hindsight ItemLog.

(** * Lists *)

Lemma has_spec l x : reflect (In x l) (has l x).
Proof. unfold has. destruct in_dec; now constructor. Qed.

Lemma has_in l x : has l x = true <-> In x l.
Proof. symmetry. apply reflect_iff, has_spec. Qed.

Lemma is_empty {A} (l : list A) : empty l = true -> l = [].
Proof. now destruct l. Qed.

Lemma same_set_in a b : same_set a b = true -> forall x, In x a <-> In x b.
Proof. unfold same_set. rewrite andb_true_iff, !forallb_forall. setoid_rewrite has_in. firstorder. Qed.

Lemma without_in {A} same (l : list A) x y : In y (without same l x) -> In y l.
Proof. induction l as [|z l IH]; simpl; [easy|]. destruct same; simpl; tauto. Qed.

Lemma in_without {A} same (l : list A) x y : In y l -> y = x \/ In y (without same l x).
Proof. induction l as [|z l IH]; simpl; [easy|]. destruct same; simpl; intuition congruence. Qed.

Lemma in_names p first n y : In y (names p first n) <-> pusher y = p /\ first <= number y < first + n.
Proof.
  unfold names. rewrite in_map_iff. setoid_rewrite in_seq. destruct y as [q i]; simpl.
  split; [intros (j & [= -> ->] & ?); auto|intros [-> ?]; eauto].
Qed.

Lemma names_length p first n : length (names p first n) = n.
Proof. unfold names. now rewrite map_length, seq_length. Qed.

Lemma names_split p n : forall first m, n <= m ->
  firstn n (names p first m) = names p first n /\ skipn n (names p first m) = names p (first + n) (m - n).
Proof.
  unfold names. induction n as [|n IH]; intros first m L; [now rewrite Nat.add_0_r, Nat.sub_0_r|].
  destruct m; [lia|]. simpl. destruct (IH (S first) m) as [-> ->]; [lia|]. now rewrite Nat.add_succ_r.
Qed.

Lemma put_same {A} i (v : A) array : put i v array i = v.
Proof. unfold put. now rewrite Nat.eqb_refl. Qed.

Lemma put_other {A} i j (v : A) array : j <> i -> put i v array j = array j.
Proof. unfold put. now intros ->%Nat.eqb_neq. Qed.

(* Splits a step H into its cases, and turns their guards into hypotheses. *)
Ltac cases H :=
  repeat match type of H with
         | context [match ?c with _ => _ end] =>
             lazymatch type of H with
             | match c with _ => _ end = _ => destruct c eqn:?; try discriminate H
             | Some (match c with _ => _ end) = _ => destruct c eqn:?
             end
         end.

Ltac guards :=
  repeat match goal with
         | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
         | H : negb _ = true |- _ => apply negb_true_iff in H
         | H : (_ <? _) = true |- _ => apply Nat.ltb_lt in H
         | H : (_ <? _) = false |- _ => apply Nat.ltb_ge in H
         | H : (_ <=? _) = true |- _ => apply Nat.leb_le in H
         | H : (_ <=? _) = false |- _ => apply Nat.leb_gt in H
         | H : (_ =? _) = true |- _ => apply Nat.eqb_eq in H
         | H : (_ =? _) = false |- _ => apply Nat.eqb_neq in H
         | H : caught_up _ = true |- _ => apply Nat.eqb_eq in H
         | H : has _ _ = true |- _ => apply has_in in H
         | H : has _ _ = false |- _ => rewrite <- not_true_iff_false, has_in in H
         | H : empty _ = true |- _ => apply is_empty in H
         end.

(** * What only grows *)

Definition logged l n y := exists s, s <= n /\ In y (segment l s).
Definition safe l y := In y (gone l) \/ exists s, In y (segment l s).
Definition holds v y := In y (due v) \/ exists r, In r (refs v) /\ In y (fst r :: snd r).
Definition met l me y := In y (gone l) \/ holds (sight me) y \/ logged l (seen (reader me)) y.

(* A link from b to a skips only segments whose items are all gone. *)
Definition cleared l a b := a <= b - 1 /\ forall s, a < s < b -> s <= head l /\ incl (segment l s) (gone l).

Record grows l l' : Prop := {
  more_gone : incl (gone l) (gone l');
  more_effective : incl (effective l) (effective l');
  more_head : head l <= head l';
  more_segments : forall s, incl (segment l s) (segment l' s);
  same_segments : forall s, s <= head l -> segment l' s = segment l s }.

Lemma grows_refl l : grows l l.
Proof. split; auto using incl_refl. Qed.

Lemma grows_trans a b c : grows a b -> grows b c -> grows a c.
Proof. intros [? ? ? ? E] [? ? ? ? F]. split; eauto using incl_tran; [lia|]. intros. rewrite F, E; auto; lia. Qed.

Lemma safe_grows l l' y : grows l l' -> safe l y -> safe l' y.
Proof. intros [G _ _ S _] [|[s ?%S]]; red; eauto. Qed.

Lemma met_grows l l' me y : grows l l' -> met l me y -> met l' me y.
Proof. intros [G _ _ S _] [|[|(s & ? & ?%S)]]; unfold met, logged; eauto 6. Qed.

Lemma cleared_grows l l' a b : grows l l' -> cleared l a b -> cleared l' a b.
Proof. intros [G _ ? _ S] [? C]. split; [auto|]. intros s []%C. rewrite S by auto. split; [lia|eauto using incl_tran]. Qed.

Lemma met_safe l me y : met l me y -> safe l y \/ holds (sight me) y.
Proof. unfold safe. intros [|[|(s & _ & ?)]]; eauto. Qed.

(** * The invariant *)

Section Invariant.
Variables (ages : guarantee) (w : workload).

Record log_ok l : Prop := {
  segments_ok : forall s y, In y (segment l s) -> s <= head l /\ In y (effective l);
  links_ok : forall s, cleared l (older l s) s;
  pushers_ok : forall y, In y (effective l) -> pusher y < places w }.

Definition task_ok q x j n :=
  match x with
  | Resting | Gathering => j = Idle
  | Pushing => exists m, j = Adding (names q n m)
  | Preparing | Searching | Front | Taking => exists es, j = Removing es /\ ~ In Failed es
  | _ => j = Adding [] \/ exists es, j = Removing es /\ answered es = true
  end.

(* In debt, nothing that waits behind a reference is less than it. *)
Definition view_ok l v :=
  (forall y, holds v y -> In y (effective l)) /\ incl (noted v) (gone l) /\
  forall r y, In r (refs v) -> In y (snd r) -> (key w (fst r) <= key w y)%Z.

Definition walk_ok l r :=
  seen r <= head l /\ (0 < unread r -> after r < cursor r <= after r + unread r /\ cursor r <= seen r) /\
  incl (owed r) (effective l) /\ forall y, logged l (seen r) y -> In y (owed r).

(* What the rest of a walk will add to the view. *)
Definition ahead l r y := 0 < unread r /\ ~ In y (known r) /\ exists s, after r < s <= cursor r /\ In y (segment l s).

Definition has_own l q v := forall y, In y (effective l) -> pusher y = q -> safe l y \/ holds v y.
Definition current l r := seen r = head l /\ owed r = effective l.

(* `lone` says that the place is in a pop that has overlapped nothing. *)
Definition phase_ok (lone : Prop) l q x v r :=
  match x with
  | Front => has_own l q v
  | Taking => has_own l q v /\ (lone -> current l r) /\ forall y, holds v y -> In y (owed r)
  | Searching => has_own l q v /\ (lone -> current l r) /\ forall y, logged l (seen r) y -> In y (gone l)
  | Inspecting kept s todo =>
      0 < s <= head l /\ cleared l s kept /\ forall y, In y (segment l s) -> In y (gone l) \/ In y todo
  | Keeping s => s <= head l
  | Unlinking kept s => s <= head l /\ cleared l s kept
  | _ => True
  end.

Record place_ok (lone : Prop) l q me : Prop := {
  its_count : forall y, pusher y = q -> In y (effective l) <-> number y < count me;
  its_task : task_ok q (at_ me) (task me) (count me);
  its_view : view_ok l (sight me);
  its_walk : walk_ok l (reader me);
  view_is_complete : forall y, logged l (seen (reader me)) y -> In y (gone l) \/ holds (sight me) y \/ ahead l (reader me) y;
  its_phase : phase_ok lone l q (at_ me) (sight me) (reader me);
  its_failure : lone -> In Failed (results me) -> incl (effective l) (gone l) }.

(* A pop may still take effect at its last load of the head, unless its walk has met a gap. *)
Definition looking me :=
  let r := reader me in at_ me = Searching \/ at_ me = Taking /\ (unread r = 0 \/ cursor r = after r + unread r).
Definition reaches l me y := at_ me = Taking /\ (holds (sight me) y \/ ahead l (reader me) y).

Definition tied h l q me :=
  place_ok (alone (visible h) q) l q me /\ job_of h q = task me /\
  (looking me -> moment ages w h q (owed (reader me)) (reaches l me)).

Definition explains h l :=
  obeys ages w h /\ pushes h = effective l /\ (forall x, In x (removed h) <-> In x (gone l)) /\ log_ok l.

(* The whole invariant, as place p sees it. H is what the callers have seen. *)
Definition good H p (all : nat -> place) l me := exists h,
  visible h = H /\ explains h l /\ tied h l p me /\ forall q, q <> p -> tied h l q (all q).

Lemma view_grows l l' v : grows l l' -> view_ok l v -> view_ok l' v.
Proof. intros [] (? & ? & ?). repeat split; eauto using incl_tran. Qed.

Lemma ahead_grows l l' r y : grows l l' -> ahead l r y -> ahead l' r y.
Proof. intros [_ _ _ S _] (? & ? & s & ? & ?%S). red; eauto. Qed.

Lemma place_grows (lone lone' : Prop) l l' q me : grows l l' ->
  (forall y, pusher y = q -> In y (effective l') -> In y (effective l)) ->
  (lone' -> lone /\ head l' = head l /\ effective l' = effective l) ->
  place_ok lone l q me -> place_ok lone' l' q me.
Proof.
  intros G Own Lone [C T V (W1 & W2 & W3 & W4) K P F]. pose proof G as [Gone Eff Head _ Same].
  assert (Old : forall y, logged l' (seen (reader me)) y -> logged l (seen (reader me)) y).
  { intros y (s & ? & I). rewrite Same in I by lia. red; eauto. }
  assert (has_own l q (sight me) -> has_own l' q (sight me)).
  { intros O y ? ?. destruct (O y); eauto using safe_grows. }
  assert ((lone -> current l (reader me)) -> lone' -> current l' (reader me)).
  { unfold current. intros ? (? & -> & ->)%Lone. auto. }
  split; eauto using view_grows.
  - intros y E. rewrite <- C by auto. split; auto.
  - split; [lia|]. split; [auto|]. split; eauto using incl_tran.
  - intros y [|[|]]%Old%K; eauto using ahead_grows.
  - destruct (at_ me); simpl in *; try tauto; try lia; decompose [and] P; eauto 6 using cleared_grows, Nat.le_trans.
    { do 2 (split; [auto|]). intros y ?%Old. auto. }
    split; [lia|]. split; [eauto using cleared_grows|]. rewrite Same by lia. intros y I. apply P in I as [|]; auto.
  - intros (? & _ & ->)%Lone ?. eauto using incl_tran.
Qed.

(* Another place stays tied when history and log change in ways that do not concern it. *)
Lemma tied_grows h h' l l' q me : grows l l' ->
  (forall y, pusher y = q -> In y (effective l') -> In y (effective l)) ->
  (alone (visible h') q -> alone (visible h) q /\ head l' = head l /\ effective l' = effective l) ->
  job_of h' q = job_of h q -> (forall g R, moment ages w h q g R -> moment ages w h' q g R) ->
  tied h l q me -> tied h' l' q me.
Proof.
  intros G Own Lone J M (P & T & L). split; [eauto using place_grows|]. split; [congruence|].
  intros Look. eapply M, moment_weaken; [auto|]. intros y [? [|]]; red; eauto using ahead_grows.
Qed.
End Invariant.
