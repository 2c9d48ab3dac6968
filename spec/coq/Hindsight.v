(* A pop takes effect at its last load of the head, which is known only when it later wins an item
   or gives up. So its effect is put into the past of the history. That spoils nothing after it. *)
From Coq Require Export Lia.
From Kprio Require Export Legal.

Definition absent p (h : history) := forall m, In m h -> fst m <> p.
Definition took e := match e with Popped x | Dropped x => [x] | _ => [] end.
Definition of_pop e := match e with Pushed _ => False | _ => True end.

Lemma absent_cons p m h : absent p (m :: h) <-> fst m <> p /\ absent p h.
Proof. unfold absent; simpl. intuition (subst; eauto). Qed.

Lemma absent_app p a b : absent p (a ++ b) <-> absent p a /\ absent p b.
Proof. unfold absent. setoid_rewrite in_app_iff. intuition eauto. Qed.

Lemma job_absent p a b : absent p a -> job_of (a ++ b) p = job_of b p.
Proof.
  induction a as [|[q m] a IH]; [easy|]. intros [N A]%absent_cons. simpl in *.
  destruct (Nat.eqb_spec q p); [easy|auto].
Qed.

Lemma job_inserted p m a b q : q <> p -> job_of (a ++ (p, m) :: b) q = job_of (a ++ b) q.
Proof.
  intros N. induction a as [|[r n] a IH]; simpl; [|now rewrite IH].
  destruct (Nat.eqb_spec p q); congruence.
Qed.

Lemma visible_inserted p e a b : visible (a ++ (p, Does e) :: b) = visible (a ++ b).
Proof. unfold visible. now rewrite !filter_app. Qed.

Lemma pushes_inserted p e a b : of_pop e -> pushes (a ++ (p, Does e) :: b) = pushes (a ++ b).
Proof. unfold pushes. rewrite !flat_map_app. now destruct e. Qed.

Lemma removed_app a b x : In x (removed (a ++ b)) <-> In x (removed a) \/ In x (removed b).
Proof. unfold removed. now rewrite flat_map_app, in_app_iff. Qed.

Lemma removed_inserted p e a b x : In x (removed (a ++ (p, Does e) :: b)) <-> In x (took e) \/ In x (removed (a ++ b)).
Proof. rewrite !removed_app. destruct e; simpl; tauto. Qed.

Lemma live_inserted p e a b x : of_pop e -> live (a ++ (p, Does e) :: b) x <-> live (a ++ b) x /\ ~ In x (took e).
Proof. intros E. unfold live. rewrite pushes_inserted, removed_inserted by auto. tauto. Qed.

Lemma alone_no_push h p q xs : alone (visible h) p -> job_of h q <> Adding xs.
Proof.
  intros (older & E & Quiet).
  assert (Kind : forall xs, job_of h q = Adding xs -> exists ys, job_of (visible h) q = Adding ys).
  { clear. induction h as [|[r [[]| |]] h IH]; simpl; try easy; destruct (r =? q); eauto; try easy.
    destruct (job_of h q); eauto; easy. }
  intros [ys J]%Kind. rewrite E in J. simpl in J. rewrite Quiet in J. now destruct (p =? q).
Qed.

Section Hindsight.
Variables (ages : guarantee) (w : workload).
Notation obeys := (obeys ages w).

Lemma may_skip_spec p pushed y : may_skip ages w p pushed y <-> pusher y <> p /\ age ages y pushed < own_k w y.
Proof. unfold may_skip, skippable. now rewrite andb_true_iff, negb_true_iff, Nat.eqb_neq, Nat.ltb_lt. Qed.

Lemma obeys_older a b : obeys (a ++ b) -> obeys b.
Proof. induction a as [|[] a IH]; simpl; tauto. Qed.

Lemma obeys_inserted p e a b : of_pop e -> absent p a -> allowed ages w b p (Does e) ->
  (forall x, In x (took e) -> ~ In x (removed a)) -> obeys (a ++ b) -> obeys (a ++ (p, Does e) :: b).
Proof.
  intros E A Allowed Fresh. induction a as [|[q m] a IH]; [easy|].
  apply absent_cons in A as [N A]. intros [O M]. split.
  - apply IH; auto. intros x T R. apply (Fresh x T), (removed_app [_]). auto.
  - change (allowed ages w (a ++ (p, Does e) :: b) q m). change (allowed ages w (a ++ b) q m) in M.
    pose proof (fun x => live_inserted p e a b x E) as L. unfold allowed in *.
    rewrite job_inserted, pushes_inserted, visible_inserted by auto. clear IH Allowed O A.
    destruct m as [|[|x|x|]|], (job_of (a ++ b) q); auto; setoid_rewrite L; clear L.
    1,2: specialize (Fresh x); simpl in Fresh; intuition.
    all: firstorder.
Qed.

(* There is a moment since p's last mark at which just `pushed` had taken effect, and at which
   p could skip every live item but those that it `reaches`. *)
Definition moment h p pushed (reaches : item -> Prop) := exists a b,
  h = a ++ b /\ absent p a /\ pushes b = pushed /\ forall y, live b y -> may_skip ages w p pushed y \/ reaches y.

Lemma moment_weaken h p g (R R' : item -> Prop) : moment h p g R -> (forall y, R y -> R' y) -> moment h p g R'.
Proof. intros (a & b & E & A & G & L) W. exists a, b. repeat split; auto. intros y []%L; auto. Qed.

Lemma moment_cons h p g R q m : q <> p -> moment h p g R -> moment ((q, m) :: h) p g R.
Proof. intros N (a & b & -> & A & L). exists ((q, m) :: a), b. rewrite absent_cons. auto. Qed.

Lemma moment_inserted p g R q e a b : q <> p -> of_pop e -> moment (a ++ b) p g R -> moment (a ++ (q, Does e) :: b) p g R.
Proof.
  intros N E (c & d & [x [[-> ->]|[-> ->]]]%app_eq_app & A & G & L).
  - exists c, (x ++ (q, Does e) :: b). rewrite app_assoc, pushes_inserted by auto. repeat split; auto.
    intros y []%live_inserted; auto.
  - exists (a ++ (q, Does e) :: x), d. rewrite <- app_assoc, absent_app, absent_cons. apply absent_app in A. tauto.
Qed.

(* Puts an effect of p's pop at its moment. *)
Lemma decide h p g R e es : obeys h -> moment h p g R -> job_of h p = Removing es -> ~ In Failed es ->
  match e with
  | Popped x | Dropped x => In x g /\ ~ In x (removed h) /\ forall y, R y -> (key w x <= key w y)%Z
  | Failed => forall y, ~ R y
  | Pushed _ => False
  end ->
  exists h', obeys h' /\ visible h' = visible h /\ pushes h' = pushes h /\
    (forall x, In x (removed h') <-> In x (took e) \/ In x (removed h)) /\
    job_of h' p = Removing (es ++ [e]) /\ moment h' p g (fun y => R y /\ ~ In y (took e)) /\
    forall q, q <> p -> job_of h' q = job_of h q /\ forall g R, moment h q g R -> moment h' q g R.
Proof.
  intros O (a & b & -> & A & <- & L) J Going Least. rewrite job_absent in J by auto.
  assert (E : of_pop e) by now destruct e.
  exists (a ++ (p, Does e) :: b).
  split; [|split; [apply visible_inserted|split; [now apply pushes_inserted|split; [apply removed_inserted|]]]].
  - apply obeys_inserted; auto.
    + unfold allowed. rewrite J. destruct e; [easy|..].
      1,2: rewrite removed_app in Least; destruct Least as (? & ? & Least); split; [auto|]; split; [split; tauto|];
           intros y [|?%Least]%L ?; [auto|lia].
      split; auto. intros y [|[]%Least]%L; auto.
    + destruct e; try easy; rewrite removed_app in Least; intros y [<-|[]]; tauto.
  - split; [|split].
    + rewrite job_absent by auto. simpl. now rewrite Nat.eqb_refl, J.
    + exists a, ((p, Does e) :: b). repeat split; auto; [now apply (pushes_inserted p e [])|].
      intros y [[]%L]%(live_inserted p e []); auto.
    + intros q N. auto using job_inserted, moment_inserted.
Qed.
End Hindsight.
