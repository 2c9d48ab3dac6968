(* With nobody else running, a pop that may give up has seen every store empty, and goes on to see every hand so. *)
From Kprio Require Import Lone Bound.

Lemma thorough_last P k t e :
  thorough_run P k (t ++ [e]) = match thorough_run P k t with Some s => thorough P k s e | None => None end.
Proof. unfold thorough_run. now rewrite fold_left_app. Qed.

Lemma thorough_parts P k s rounds p a s' rounds' : thorough P k (s, rounds) (p, a) = Some (s', rounds') ->
  structk P k s (p, a) = Some s' /\ steal P s (rounds p) p a = Some (rounds' p).
Proof.
  unfold thorough. destruct (structk _ _ _ _), (steal _ _ _ _ _); try easy.
  intros [= <- <-]. unfold put. now rewrite Nat.eqb_refl.
Qed.

Theorem ThoroughRunsAreRuns_proof : ThoroughRunsAreRuns.
Proof.
  intros P k t. induction t as [|[p a] t IH] using rev_ind; [now intros s rounds [= <-]|]. intros s' rounds'.
  rewrite thorough_last, run_last. destruct (thorough_run P k t) as [[s rounds]|]; [|easy].
  rewrite (IH _ _ eq_refl). now intros []%thorough_parts.
Qed.

Section Lone.
Variables P k p : nat.

Definition others_idle s := forall q, q <> p -> op s q = Idle.

Definition searched s r := (forall q, spotted r <> Some (q, true)) /\
  forall q, q < P -> count any (items (root s q)) = 0 /\ (In q (untried r) \/ count any (held (hands s q)) = 0).

Lemma others_stay_idle s a s' : structk P k s (p, a) = Some s' -> others_idle s -> others_idle s'.
Proof. intros Step I r N. specialize (I r N). actions Step s a; auto; places; auto. Qed.

Lemma stores_are_empty t s s' : run (structk P k) t = Some s -> others_idle s -> structk P k s (p, Check (Some [])) = Some s' ->
  searched s (Round (except p (seq 0 P)) None).
Proof.
  intros Run Idle (L & Clear & Read & Near & Limit)%check_guards. cbn [empty] in Limit.
  destruct (invariant_holds _ _ _ _ Run) as [_ Sound Low High Rest Fence].
  pose proof (at_most_trans _ _ _ Limit (lesser_left _ _)) as Floor.
  pose proof (at_most_trans _ _ _ Limit (lesser_right _ _)) as Fenced.
  assert (None : forall b l, Infinity <== b -> count (under b) l = 0 -> count any l = 0).
  { intros b l B Z. rewrite <- length_count, <- under_infinity. now apply (none_under _ b). }
  split; [easy|]. intros q Lq. destruct (Nat.eq_dec q p) as [->|N].
  - split; [apply (None _ _ (at_most_trans _ _ _ Floor (Low p)) (Sound p))|]. right.
    rewrite count_held, (None _ _ Floor (High p)), <- length_count. apply Nat.leb_le in Near. lia.
  - split; [|left; now apply in_others]. destruct (Fence p q) as [Above|[Owes _]]; auto; [now rewrite Read| |].
    + apply (None _ _ (at_most_trans _ _ _ Fenced Above) (Sound q)).
    + now rewrite Rest in Owes by auto.
Qed.

Lemma failing_step s a s' : structk P k s (p, a) = Some s' -> op s' p = Popped [] ->
  match a with
  | Check (Some []) => root s' = root s /\ forall q, held (hands s' q) = held (hands s q)
  | Spot _ | RobFails _ => s' = s
  | Rob _ | PutDown _ => False
  | _ => op s p = Popped []
  end.
Proof.
  intros Step. actions Step s a; auto; places; try easy; try congruence.
  - now intros ->.
  - intros [= ->]. split; [auto|]. intros q. now places.
Qed.

Lemma search_goes_on t s r a s' r' : run (structk P k) t = Some s -> others_idle s -> (op s p = Popped [] -> searched s r) ->
  structk P k s (p, a) = Some s' -> steal P s r p a = Some r' -> op s' p = Popped [] -> searched s' r'.
Proof.
  intros Run Idle Before Step Steal Failing. pose proof (failing_step _ _ _ Step Failing) as Change. unfold steal in Steal.
  destruct a as [| | | |[[]|]| | | | | | | | | | | | | | | | | |]; try easy; try (now destruct (same_op (op s p) (Popped []))).
  - injection Steal as <-. destruct Change as [Roots Hands]. unfold searched. rewrite Roots. setoid_rewrite Hands.
    apply (stores_are_empty _ _ _ Run Idle Step).
  - subst s'. destruct (Before Failing) as [_ Seen]. destruct (spotted r); [easy|]. destruct (q =? p) eqn:Other; [easy|]. injection Steal as <-.
    destruct (same_op _ _) as [|Busy]; [destruct (empty _) eqn:Bare|]; (split; [easy|]); auto;
      intros o [? Hand]%Seen; (split; [auto|]); simpl; rewrite in_except; destruct (Nat.eq_dec o q) as [->|]; try tauto.
    + right. now apply count_empty.
    + destruct Busy. apply Idle, Nat.eqb_neq, Other.
  - subst s'. destruct (Before Failing) as [Calm _]. destruct (spotted r) as [[seen []]|]; try easy. now destruct (Calm seen).
Qed.

Lemma lone_steps before s0 steps : run (structk P k) before = Some s0 -> (forall q, op s0 q = Idle) -> forall s rounds,
  thorough_run P k (before ++ map (pair p) steps) = Some (s, rounds) -> others_idle s /\ (op s p = Popped [] -> searched s (rounds p)).
Proof.
  intros Start Idle. induction steps as [|a steps IH] using rev_ind; intros s' rounds'.
  - rewrite app_nil_r. intros Run%ThoroughRunsAreRuns_proof. replace s' with s0 by congruence. split; [red; auto|now rewrite Idle].
  - rewrite map_app, app_assoc. cbn [map]. rewrite thorough_last. destruct (thorough_run _ _ _) as [[s rounds]|] eqn:Run; [|easy].
    apply ThoroughRunsAreRuns_proof in Run. destruct (IH _ _ eq_refl). intros []%thorough_parts.
    split; [eapply others_stay_idle|eapply search_goes_on]; eauto.
Qed.
End Lone.

Theorem LonePopFindsAnItem_proof : LonePopFindsAnItem.
Proof.
  intros P k before s0 p steps Start Idle t. rewrite thorough_last. destruct (thorough_run P k t) as [[s rounds]|] eqn:Run; [|easy].
  destruct (lone_steps P k p _ _ _ Start Idle _ _ Run) as [_ Searched]. apply ThoroughRunsAreRuns_proof in Run.
  destruct (thorough _ _ _ _) as [[]|] eqn:Step; [intros _|easy]. apply thorough_parts in Step as [Step Steal].
  destruct Searched as [_ Seen]; [remember (PutDown _) as a eqn:E; actions Step s a; congruence|].
  unfold steal in Steal. destruct (untried (rounds p)); [|easy].
  apply length_zero_iff_nil. rewrite length_count, (live_is_stored _ _ _ _ Run). apply sum_zero.
  intros q [? [[]|]]%Seen. unfold at_place. rewrite count_app. lia.
Qed.
