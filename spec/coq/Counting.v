(* Multisets by counting: two lists hold the same items if every test counts the
   same in both. That turns each step of the proofs into linear arithmetic. *)
From Coq Require Export Lia.
From Kprio Require Export Spec.

Lemma count_nil {A} (f : A -> bool) : count f [] = 0.
Proof. reflexivity. Qed.

Lemma count_cons {A} (f : A -> bool) x l : count f (x :: l) = (if f x then 1 else 0) + count f l.
Proof. unfold count; simpl. now destruct (f x). Qed.

Lemma count_app {A} (f : A -> bool) a b : count f (a ++ b) = count f a + count f b.
Proof. unfold count. now rewrite filter_app, app_length. Qed.

Definition any {A} (_ : A) := true.

Lemma length_count {A} (l : list A) : length l = count any l.
Proof. induction l; [|rewrite count_cons]; simpl; auto. Qed.

Lemma count_mono {A} (f g : A -> bool) l : (forall x, f x = true -> g x = true) -> count f l <= count g l.
Proof.
  intros H. induction l as [|x l]; [auto|]. rewrite !count_cons.
  specialize (H x). destruct (f x); [rewrite H by auto|]; lia.
Qed.

Lemma count_any {A} (f : A -> bool) l : count f l <= count any l.
Proof. now apply count_mono. Qed.

Lemma count_split {A} (f g : A -> bool) l :
  count f (filter (fun x => negb (g x)) l) + count f (filter g l) = count f l.
Proof. induction l as [|x l]; [auto|]. simpl. destruct (g x); simpl; rewrite !count_cons; lia. Qed.

Lemma empty_nil {A} (l : list A) : empty l = true <-> l = [].
Proof. now destruct l. Qed.

(** * Bounds *)

Notation "a <== b" := (at_most a b = true) (at level 70).

Ltac order :=
  unfold under, above, lesser in *;
  repeat match goal with b : bound |- _ => destruct b end; simpl in *;
  repeat match goal with
         | |- context [Z.leb ?m ?n] => destruct (Z.leb_spec m n); simpl in *
         | _ : context [Z.leb ?m ?n] |- _ => destruct (Z.leb_spec m n); simpl in *
         end; auto; try discriminate; lia.

Lemma at_most_refl a : a <== a. Proof. order. Qed.
Lemma at_most_trans a b c : a <== b -> b <== c -> a <== c. Proof. intros; order. Qed.
Lemma lesser_left a b : lesser a b <== a. Proof. order. Qed.
Lemma lesser_right a b : lesser a b <== b. Proof. order. Qed.

Lemma under_mono a b l : a <== b -> count (under a) l <= count (under b) l.
Proof. intros H. apply count_mono. intros; order. Qed.

Lemma under_infinity l : count (under Infinity) l = length l.
Proof. now rewrite length_count. Qed.

Lemma under_above b l : count (under b) (filter (above b) l) = 0.
Proof.
  induction l as [|x l IH]; [auto|]. simpl. destruct (above b x) eqn:E; [|auto].
  rewrite count_cons, IH. clear IH. order.
Qed.

(** * Removal *)

Definition equals x y := if same_item x y then true else false.

Lemma has_count l x : has l x = true <-> 0 < count (equals x) l.
Proof.
  induction l as [|y l IH]; [now cbn|]. rewrite count_cons. unfold equals at 1. simpl.
  destruct (same_item x y); simpl; [split; auto; lia | exact IH].
Qed.

Lemma count_without l x : has l x = true -> forall f, count f l = count f [x] + count f (without l x).
Proof.
  intros H f. induction l as [|y l IH]; [easy|]. simpl in *.
  destruct (same_item x y) as [->|]; [|specialize (IH H)]; rewrite !count_cons, count_nil in *; lia.
Qed.

Lemma count_minus xs : forall l, part_of l xs = true -> forall f, count f l = count f xs + count f (minus l xs).
Proof.
  induction xs as [|x xs IH]; [auto|]. simpl. intros l [H1 H2]%andb_prop f.
  rewrite (count_without _ _ H1), (IH _ H2), !count_cons, count_nil. lia.
Qed.

Lemma has_mono l l' x : (forall f, count f l <= count f l') -> has l x = true -> has l' x = true.
Proof. intros H. rewrite !has_count. specialize (H (equals x)). lia. Qed.

Lemma part_of_mono xs : forall l l', (forall f, count f l <= count f l') -> part_of l xs = true -> part_of l' xs = true.
Proof.
  induction xs as [|x xs IH]; [auto|]. simpl. intros l l' H [H1 H2]%andb_prop.
  pose proof (has_mono _ _ _ H H1) as H3. rewrite H3. apply (IH (without l x)); [|auto].
  intros f. specialize (H f). rewrite (count_without _ _ H1), (count_without _ _ H3) in H. lia.
Qed.

Lemma may_pop_part n l xs : may_pop n l xs = true -> part_of l xs = true.
Proof.
  unfold may_pop. destruct (empty xs) eqn:E; [now apply empty_nil in E as ->|]. clear E.
  revert l. induction xs; [auto|]. simpl. intros l [[-> _]%andb_prop H]%andb_prop. simpl. auto.
Qed.

(* A strict pop from a part of the items skips only what is in the rest. *)
Lemma each_skips_rest n (rest : (item -> bool) -> nat) xs : forall part all,
  (forall f, count f all = count f part + rest f) ->
  (forall x, In x xs -> rest (under (At (key x))) <= n) ->
  each_skips 0 part xs = true -> each_skips n all xs = true.
Proof.
  induction xs as [|x xs IH]; [auto|]. simpl. intros part all Sum Few [[H1 H2%Nat.leb_le]%andb_prop H3]%andb_prop.
  assert (H4 : has all x = true) by (apply (has_mono part); auto; intros f; rewrite Sum; lia).
  rewrite !andb_true_iff, Nat.leb_le. repeat split; auto.
  - rewrite Sum. specialize (Few x (or_introl eq_refl)). lia.
  - apply (IH (without part x)); auto.
    intros f. specialize (Sum f). rewrite (count_without _ _ H1), (count_without _ _ H4) in Sum. lia.
Qed.

Lemma same_counts (a b : list item) : (forall f, count f a = count f b) -> Permutation a b.
Proof.
  assert (E : forall x l, count_occ same_item l x = count (fun y => equals y x) l).
  { induction l as [|y l IH]; [auto|]. rewrite count_cons, <- IH. unfold equals. simpl. now destruct (same_item y x). }
  intros H. apply (Permutation_count_occ same_item). intros x. now rewrite !E.
Qed.

(** * Places, and sums over them *)

Lemma in_except q r l : In r (except q l) <-> In r l /\ r <> q.
Proof. unfold except. now rewrite filter_In, negb_true_iff, Nat.eqb_neq. Qed.

Lemma in_others P p q : In q (except p (seq 0 P)) <-> q < P /\ q <> p.
Proof. rewrite in_except, in_seq. lia. Qed.

Lemma among_in l q : among l q = true <-> In q l.
Proof.
  unfold among. rewrite existsb_exists. split; [now intros (r & H & ->%Nat.eqb_eq)|].
  exists q. now rewrite Nat.eqb_refl.
Qed.

Fixpoint sum P (g : nat -> nat) := match P with 0 => 0 | S p => sum p g + g p end.

Lemma count_places {A} (f : A -> bool) g P : count f (flat_map g (seq 0 P)) = sum P (fun p => count f (g p)).
Proof. induction P; [auto|]. rewrite seq_S, flat_map_app, count_app, IHP. simpl. now rewrite app_nil_r. Qed.

Lemma sum_same P g g' : (forall r, r < P -> g' r = g r) -> sum P g' = sum P g.
Proof. induction P; simpl; intros H; [|rewrite IHP, H]; auto. Qed.

Lemma sum_zero P g : (forall r, r < P -> g r = 0) -> sum P g = 0.
Proof. induction P as [|P IH]; intros H; simpl; [|rewrite H, IH]; auto. Qed.

Lemma sum_one P p g g' : p < P -> (forall r, r <> p -> g' r = g r) -> sum P g' + g p = sum P g + g' p.
Proof.
  intros L H. induction P; [lia|]. simpl. destruct (Nat.eq_dec P p) as [->|N].
  - rewrite (sum_same p g g'); [lia|]. intros; apply H; lia.
  - rewrite (H P N). lia.
Qed.

Lemma sum_two P p q g g' : p < P -> q < P -> q <> p -> (forall r, r <> p -> r <> q -> g' r = g r) ->
  sum P g' + g p + g q = sum P g + g' p + g' q.
Proof.
  intros Lp Lq N H.
  pose proof (sum_one P p g (put p (g' p) g) Lp) as A. pose proof (sum_one P q (put p (g' p) g) g' Lq) as B.
  unfold put in *. rewrite Nat.eqb_refl in A. rewrite (proj2 (Nat.eqb_neq q p) N) in B.
  lapply A; [lapply B; [lia|]|]; intros r ?; destruct (Nat.eqb_spec r p); subst; auto; easy.
Qed.

Lemma sum_bound P g n : (forall q, q < P -> g q <= n) -> sum P g <= P * n.
Proof. induction P; simpl; intros H; [auto|]. pose proof (H P). lapply IHP; [lia|auto]. Qed.

Lemma sum_others P p g n : p < P -> (forall q, q < P -> q <> p -> g q <= n) -> sum P g <= g p + (P - 1) * n.
Proof.
  intros L H. induction P; [lia|]. simpl. destruct (Nat.eq_dec P p) as [->|N].
  - pose proof (sum_bound p g n) as B. lapply B; [lia|]. intros; apply H; lia.
  - pose proof (H P). lapply IHP; [|lia]. intros B. lapply B; [nia|auto].
Qed.

Lemma sum_member P p g : p < P -> g p <= sum P g.
Proof. induction P; simpl; [lia|]. destruct (Nat.eq_dec P p) as [->|]; lia. Qed.

Global Opaque count.
