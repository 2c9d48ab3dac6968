(* centralk meets the obligations of LogQueue.v. Its heart is hidden_is_young: an item in the
   window can still wait for a push into each cell there that has no item yet. *)
From Kprio Require Export LogQueue CentralK.

Definition open c := match c with Blank | Reserved => True | _ => False end.
Definition vacant c := match c with Filled _ => 0 | _ => 1 end.
Fixpoint vacancies (window : nat -> cell) n := match n with 0 => 0 | S i => vacant (window i) + vacancies window i end.

Lemma vacancies_at_most f n : vacancies f n <= n.
Proof. induction n; simpl; [|destruct (f n); simpl]; lia. Qed.

Lemma vacancies_put f i c n :
  if i <? n then vacancies (put i c f) n + vacant (f i) = vacancies f n + vacant c else vacancies (put i c f) n = vacancies f n.
Proof.
  induction n as [|n IH]; [easy|]. cbn [vacancies]. unfold put at 1 3.
  destruct (Nat.ltb_spec i n), (Nat.ltb_spec i (S n)), (Nat.eqb_spec n i); try subst n; lia.
Qed.

Lemma cells_store v i c ws u j : u = v /\ j = i /\ cells (store v i c ws) u j = c \/
                                 ~ (u = v /\ j = i) /\ cells (store v i c ws) u j = cells ws u j.
Proof.
  simpl. unfold put. destruct (Nat.eqb_spec u v) as [->|]; [destruct (Nat.eqb_spec j i)|]; tauto.
Qed.

Lemma store_keeps v i c ws u j : open (cells ws v i) -> ~ open (cells ws u j) -> cells (store v i c ws) u j = cells ws u j.
Proof. intros. now destruct (cells_store v i c ws u j) as [(-> & -> & _)|[]]. Qed.

Section Central.
Variable w : workload.

Definition in_window ws v from y := exists i, from <= i < width ws v /\ cells ws v i = Filled y.

Record windows_ok l ws : Prop := {
  published_is_sealed : forall v i, i < width ws v -> open (cells ws v i) -> v = head l;
  future_is_blank : forall v, head l < v -> width ws v = 0 /\ forall i, cells ws v i = Blank;
  filled_is_effective : forall v i x, cells ws v i = Filled x -> In x (effective l);
  hidden_is_young : forall y, In y (effective l) -> safe l y \/ in_window ws (head l) 0 y /\
    age central y (effective l) + vacancies (cells ws (head l)) (width ws (head l)) < own_k w y }.

Definition admitted l ws (rest : list item) filling v :=
  v <= head l /\ filling = v /\ forall x later, rest = x :: later -> width ws v <= own_k w x.

Definition sealed l ws v i live := incl live (effective l) /\
  forall j, j < i -> cells ws v j = Sealed \/ exists x, cells ws v j = Filled x /\ (In x (gone l) \/ In x live).

Definition stage_ok l ws x rest owed filling early now :=
  match now with
  | Outside => True
  | Loading => x = Pushing
  | Probing v => x = Pushing /\ admitted l ws rest filling v
  | Reserving v i | Filling v i => x = Pushing /\ admitted l ws rest filling v /\ i < width ws v
  | Sealing v i live => x = Pushing /\ sealed l ws v i live
  | Closing v i live _ => x = Pushing /\ sealed l ws v i live /\ i < width ws v
  | CatchingUp => x = Preparing \/ x = Gathering
  | Scanning v i found =>
      (x = Searching \/ x = Gathering) /\
      (x = Searching -> found = false -> incl early (gone l) /\ forall y, In y owed -> safe l y \/ in_window ws v i y)
  end.

Record fields_ok p l ws me filling unindexed early : Prop := {
  its_early : forall y, In y early -> met l me y;
  its_unindexed : incl unindexed (effective l);
  its_own : forall y, In y (effective l) -> pusher y = p -> safe l y \/ met l me y \/ In y unindexed /\ filling = head l;
  its_owed : forall y, In y (owed (reader me)) -> safe l y \/ in_window ws (seen (reader me)) 0 y }.

Definition own_ok p l ws me own :=
  fields_ok p l ws me (filling own) (unindexed own) (early own) /\
  stage_ok l ws (at_ me) (to_push me) (owed (reader me)) (filling own) (early own) (now own).

(** * What the others may do *)

Record advances l ws l' ws' : Prop := {
  log_grows : grows l l';
  head_moves : head l' = head l \/ forall y, In y (effective l) -> safe l' y;
  widths_stay : forall v, width ws v <= width ws' v /\ (v <= head l -> width ws' v = width ws v);
  cells_stay : forall v i, ~ open (cells ws v i) -> cells ws' v i = cells ws v i }.

Lemma found_later l ws l' ws' v i y : advances l ws l' ws' -> safe l y \/ in_window ws v i y -> safe l' y \/ in_window ws' v i y.
Proof.
  intros [G _ W C] [|(j & ? & E)]; [eauto using safe_grows|]. right. exists j. destruct (W v).
  split; [lia|]. rewrite C; [auto|now rewrite E].
Qed.

Lemma sealed_later l ws l' ws' v i live : advances l ws l' ws' -> sealed l ws v i live -> sealed l' ws' v i live.
Proof.
  intros [G _ _ C] [L S]. split; [now intros y ?%L%G|].
  intros j [E|(x & E & [?%G|])]%S; rewrite C; try (now rewrite E); eauto.
Qed.

Lemma stage_later l ws l' ws' x rest owed filling early now : advances l ws l' ws' ->
  stage_ok l ws x rest owed filling early now -> stage_ok l' ws' x rest owed filling early now.
Proof.
  intros A. pose proof A as [[Gone _ ? _ _] _ W _].
  assert (forall v, admitted l ws rest filling v -> admitted l' ws' rest filling v).
  { intros v (L & ? & ?). split; [lia|]. now rewrite (proj2 (W v) L). }
  assert (forall v i, i < width ws v -> i < width ws' v) by (intros v; destruct (W v); lia).
  destruct now; simpl; auto; intros [? R]; split; auto; try (destruct R; now eauto using sealed_later).
  - eauto using sealed_later.
  - intros X F. destruct (R X F). split; eauto using incl_tran, found_later.
Qed.

Lemma fields_later p l ws l' ws' me filling unindexed early : advances l ws l' ws' ->
  (forall y, In y (effective l') -> pusher y = p -> In y (effective l) \/ safe l' y) ->
  fields_ok p l ws me filling unindexed early -> fields_ok p l' ws' me filling unindexed early.
Proof.
  intros A New [? U Own ?]. pose proof A as [G Head _ _]. split; eauto using met_grows, found_later; [now intros y ?%U%G|].
  intros y I E. destruct (New y I E) as [Old|]; [|auto].
  destruct (Own y Old E) as [|[|]]; eauto using safe_grows, met_grows. destruct Head as [-> |]; auto.
Qed.

Lemma own_later p l ws l' ws' me own : advances l ws l' ws' ->
  (forall y, In y (effective l') -> pusher y = p -> In y (effective l) \/ safe l' y) -> own_ok p l ws me own -> own_ok p l' ws' me own.
Proof. intros ? ? []. split; eauto using fields_later, stage_later. Qed.

Lemma fields_same p l ws me me' filling unindexed early : fields_ok p l ws me filling unindexed early ->
  reader me' = reader me -> (forall y, met l me y -> met l me' y) -> fields_ok p l ws me' filling unindexed early.
Proof. intros [? ? Own ?] R M. split; rewrite ?R; auto. intros y I E. destruct (Own y I E) as [|[|]]; auto. Qed.

(** * Its own steps *)

(* A write to a cell that is open. *)
Lemma store_ok l ws v i c l' : windows_ok l ws -> i < width ws v -> open (cells ws v i) ->
  grows l l' -> head l' = head l ->
  match c with Filled x => effective l' = x :: effective l /\ width ws v <= own_k w x | _ => effective l' = effective l end ->
  windows_ok l' (store v i c ws) /\ advances l ws l' (store v i c ws).
Proof.
  intros [Sealed Future Filled Young] L Open G Head Effect. pose proof (Sealed v i L Open) as ->.
  assert (A : advances l ws l' (store (head l) i c ws)) by (split; auto using store_keeps).
  split; [|auto]. split; rewrite ?Head.
  - intros u j. destruct (cells_store (head l) i c ws u j) as [[]|[_ ->]]; [auto|apply Sealed].
  - intros u U. split; [now apply Future|]. intros j. destruct (cells_store (head l) i c ws u j) as [[]|[_ ->]]; [lia|now apply Future].
  - intros u j x. destruct (cells_store (head l) i c ws u j) as [(_ & _ & ->)|[_ ->]]; [|now intros ?%Filled%G].
    intros ->. destruct Effect as [-> _]. now left.
  - pose proof (vacancies_put (cells ws (head l)) i c (width ws (head l))) as Count. rewrite (proj2 (Nat.ltb_lt _ _) L) in Count.
    replace (vacant (cells ws (head l) i)) with 1 in Count by now destruct (cells ws (head l) i).
    assert (Old : forall y n, In y (effective l) -> n + vacant c <= age central y (effective l) + 1 ->
      safe l' y \/ in_window (store (head l) i c ws) (head l) 0 y /\
                   n + vacancies (put i c (cells ws (head l))) (width ws (head l)) < own_k w y).
    { intros y n [|[I ?]]%Young ?; [eauto using safe_grows|]. destruct (found_later _ _ _ _ _ _ _ A (or_intror I)); [auto|].
      right. split; [auto|lia]. }
    cbn [store cells width]. rewrite put_same. destruct c as [| |x|]; try (rewrite Effect; intros y I; now apply Old).
    destruct Effect as [-> ?]. intros y I. cbn [age]. destruct same_item as [<-|]; [|destruct I; [easy|apply Old; simpl; [auto|lia]]].
    right. pose proof (vacancies_at_most (cells ws (head l)) (width ws (head l))). simpl in Count. split; [|lia].
    exists i. simpl. rewrite !put_same. split; [lia|auto].
Qed.

Section Step.
Variables (H : history) (p : nat) (all : nat -> place).
Notation good := (good central w H p all).

Definition after_step l ws l' ws' me' own' :=
  good l' me' /\ windows_ok l' ws' /\ own_ok p l' ws' me' own' /\
  forall q other theirs, q <> p -> own_ok q l ws other theirs -> own_ok q l' ws' other theirs.

Lemma new_is_own l me n y : good l me -> at_ me = Pushing -> In y (effective (effect_in l n me)) ->
  In y (firstn n (to_push me)) /\ pusher y = p \/ In y (effective l).
Proof.
  intros G A [I%in_rev|]%in_app_or; [left|auto]. split; [auto|].
  assert (Y : In y (to_push me)) by (rewrite <- (firstn_skipn n); auto with datatypes).
  rewrite (pushing_names G A) in Y. now apply in_names in Y.
Qed.

Lemma publish_ok l ws me own i live n segments next_width :
  good l me -> p < places w -> windows_ok l ws -> fields_ok p l ws me (filling own) (unindexed own) (early own) ->
  at_ me = Pushing -> sealed l ws (head l) i live -> width ws (head l) <= i -> 0 < n <= length (to_push me) ->
  same_set (concat segments) (firstn n (to_push me) ++ live) = true ->
  let l' := append segments (effect_in l n me) in
  after_step l ws l' (Windows (put (head l') next_width (width ws)) (cells ws)) (effect_at n me) (enter Loading own).
Proof.
  intros G Lp [Sealed Future Filled Young] F A [Live Closed] Full N Same l'. set (ws' := Windows _ _).
  pose proof (same_set_in _ _ Same) as Batch. pose proof (good_effect _ _ _ n G Lp A (proj2 N)) as G'.
  assert (Grows : grows l l') by apply (grows_trans _ _ _ (effect_grows l n me) (append_grows _ _ (good_log G'))).
  assert (Head : head l < head l').
  { simpl. destruct segments; [|simpl; lia]. destruct n, (to_push me) as [|x]; try (simpl in N; lia). destruct (proj2 (Batch x)). now left. }
  assert (Safe : forall y, In y (effective l') -> safe l' y).
  { intros y [[]|[|[(j & ? & E) _]]%Young]%(new_is_own _ _ _ _ G A); [apply append_safe, Batch; auto with datatypes|eauto using safe_grows|].
    destruct (Closed j) as [|(x & X & Y)]; [lia|congruence|]. replace x with y in Y by congruence.
    destruct Y; [now left|apply append_safe, Batch; auto with datatypes]. }
  assert (Adv : advances l ws l' ws').
  { split; auto; [right; now intros y ?%Grows%Safe|]. intros v. cbn [ws' width]. unfold put.
    destruct (Nat.eqb_spec v (head l')) as [->|]; [destruct (Future _ Head)|]; lia. }
  split; [|split; [split|split]]; auto.
  - apply good_append; auto. intros y [?%in_rev|?%Live]%Batch%in_app_or; simpl; auto with datatypes.
  - intros v j. cbn [ws' width cells]. unfold put. destruct (Nat.eqb_spec v (head l')); [auto|]. intros L Open.
    pose proof (Sealed v j L Open) as ->. destruct (Closed j) as [E|(x & E & _)]; [lia|..]; now rewrite E in Open.
  - intros v ?. cbn [ws' width cells]. rewrite put_other by lia. apply Future. lia.
  - now intros v j x ?%Filled%Grows.
  - split; [|auto]. apply (fields_same _ _ _ me); auto. apply (fields_later _ l ws); auto.
  - intros q other theirs _. apply own_later; auto.
Qed.

Lemma in_meet v xs own y : In y (early (meet v xs own)) -> In y xs \/ In y (early own).
Proof. simpl. rewrite in_app_iff. destruct (_ =? _); simpl; tauto. Qed.

Lemma catch_up_ok l ws me own : good l me -> unread (reader me) = 0 -> windows_ok l ws -> at_ me = Preparing \/ at_ me = Gathering ->
  fields_ok p l ws me (filling own) (unindexed own) (early own) ->
  let mine := if filling own =? head l then unindexed own else [] in
  let me' := learn mine (read l (early own) me) in
  good l me' /\ has_own l p (sight me') /\
  forall filling early', (forall y, In y early' -> In y mine \/ In y (early own)) -> fields_ok p l ws me' filling [] early'.
Proof.
  intros G U W A [Early ? Own _] mine me'.
  assert (Met : forall y, In y mine \/ met l me y \/ safe l y -> met l me' y).
  { intros y Y. apply met_learn. destruct Y; [auto|]. right. now apply (met_read _ _ _ _ _ G). }
  assert (All : forall y, In y (effective l) -> pusher y = p -> met l me' y).
  { intros y I E. apply Met. unfold mine. destruct (Own y I E) as [|[|[? ->%Nat.eqb_eq]]]; auto. }
  split; [|split].
  - apply good_learn; [now apply good_read|simpl; destruct A; congruence|]. unfold mine. now destruct (_ =? _).
  - intros y I E. now apply met_safe, All.
  - intros filling early' E. split; auto; [intros y []%E; auto|easy|]. intros y [|[]]%W; auto.
Qed.

Lemma step_ok l ws me own a l' ws' me' own' :
  good l me -> p < places w -> unread (reader me) = 0 -> windows_ok l ws -> own_ok p l ws me own ->
  central_step w p (l, ws, me, own) a = Some (l', ws', me', own') -> after_step l ws l' ws' me' own'.
Proof.
  intros G Lp U W [F St] Step.
  assert (Stay : forall me' own', good l me' -> own_ok p l ws me' own' -> after_step l ws l ws me' own') by (red; auto).
  assert (Goto : forall x, fields_ok p l ws (goto x me) (filling own) (unindexed own) (early own)) by (destruct F; now split).
  assert (Fresh : forall v, sealed l ws v 0 []) by easy.
  assert (Store : forall v i c next, i < width ws v -> open (cells ws v i) -> vacant c = 1 ->
    (advances l ws l (store v i c ws) -> stage_ok l (store v i c ws) (at_ me) (to_push me) (owed (reader me)) (filling own) (early own) next) ->
    after_step l ws l (store v i c ws) me (enter next own)).
  { intros v i c next ? ? ? ?. destruct (store_ok l ws v i c l); auto using grows_refl; [now destruct c|].
    do 2 (split; [auto|]). split; [split; [apply (fields_later _ l ws)|]; auto|]. intros q ? ? _. apply own_later; auto. }
  unfold central_step in Step. destruct a, (now own) eqn:Now; try discriminate Step; cbn [stage_ok] in St.
  - (* LoadHead *) cases Step; injection Step as <- <- <- <-; (apply Stay; [auto|]); [|now split]. guards. split.
    + destruct F as [? ? Own ?]. split; auto; simpl; [now destruct (_ =? _)|].
      intros y I E. destruct (Own y I E) as [|[|[? ->%Nat.eqb_eq]]]; auto.
    + split; [auto|]. repeat split; auto. congruence.
  - (* Probe *) cases Step. injection Step as <- <- <- <-. guards. apply Stay; [auto|]. split; [auto|]. destruct (cells ws v i); simpl; tauto.
  - (* Reserve *) cases Step; injection Step as <- <- <- <-; try (apply Stay; [auto|]; split; simpl; tauto).
    apply Store; [tauto|now rewrite Heqc|auto|]. intros A. now apply (stage_later l ws).
  - (* Fill *) destruct St as (A & (? & Filling & K) & L). destruct (to_push me) as [|x rest] eqn:T; [easy|].
    cases Step; injection Step as <- <- <- <-; try (apply Stay; [auto|]; now split).
    assert (Open : open (cells ws v i)) by now rewrite Heqc.
    assert (E : effective (effect_in l 1 me) = x :: effective l) by (unfold effect_in; now rewrite T).
    destruct (store_ok l ws v i (Filled x) (effect_in l 1 me)) as [W' Adv]; eauto using effect_grows.
    split; [apply good_effect; auto; rewrite T; simpl; lia|]. split; [auto|]. split.
    + split; [|auto]. destruct F as [? ? Own Owed]. split; auto; rewrite ?E; simpl.
      * auto with datatypes.
      * intros y [|I] Y; [rewrite Filling, (published_is_sealed _ _ W v i); auto|]. destruct (Own y I Y) as [|[|[]]]; auto.
      * intros y ?%Owed. now apply (found_later _ _ _ _ _ _ _ Adv).
    + intros q ? ? N. apply own_later; auto. intros y [[]|]%(new_is_own _ _ _ _ G A) ?; [congruence|auto].
  - (* LoadToSeal *) cases Step. injection Step as <- <- <- <-. guards. apply Stay; [auto|]. split; [auto|].
    destruct St as (A & Live & Closed). destruct (cells ws v i) eqn:C; try easy; (split; [auto|]); split; auto.
    + destruct (has _ _); [auto|]. apply incl_cons; [apply (filled_is_effective _ _ W _ _ _ C)|auto].
    + intros j ?. destruct (Nat.eq_dec j i) as [->|]; [right; exists x|destruct (Closed j) as [|(y & ? & [|])]; [lia|..]];
        destruct (has_spec (gone l) x); simpl; eauto 6.
    + intros j ?. destruct (Nat.eq_dec j i) as [->|]; [auto|apply Closed; lia].
  - (* Seal *) destruct St as (A & S & L). cases Step; injection Step as <- <- <- <-; try (apply Stay; [auto|]; now split).
    all: apply Store; [auto|now rewrite Heqc0|auto|]; intros Adv; split; [auto|];
      destruct (sealed_later _ _ _ _ _ _ _ Adv S) as [? Closed]; split; [auto|]; intros j ?;
      destruct (Nat.eq_dec j i) as [->|]; [left; simpl; now rewrite !put_same|apply Closed; lia].
  - (* Publish *) destruct St as [A S]. cases Step; injection Step as <- <- <- <-; [|now apply Stay].
    guards. subst v. now apply (publish_ok l ws me own i live).
  - (* CatchUp *) destruct (catch_up_ok l ws me own) as (G' & ? & Fields); auto. cbn [at_ learn seeing read] in Step.
    destruct St as [A|A]; rewrite A in Step; injection Step as <- <- <- <-; apply Stay; auto using good_front.
    + split; [|easy]. eapply fields_same; [apply Fields|auto..]. destruct (_ =? _); [apply in_meet|auto].
    + split; [|split; simpl; [auto|congruence]]. apply Fields. intros y [[]|I]%in_meet.
      destruct (_ =? _); [now apply in_meet in I|auto].
  - (* Scan *) destruct St as [X Rest]. destruct (Nat.ltb_spec i (width ws v)); [|easy].
    assert (Next : (forall x, cells ws v i = Filled x -> In x (gone l) \/ In x (early own)) ->
                   after_step l ws l ws me (enter (Scanning v (i + 1) found) own)).
    { intros Old. apply Stay; [auto|]. split; [auto|]. split; [auto|]. intros A N. destruct (Rest A N) as [Early Y]. split; [auto|].
      intros y [|(j & ? & E)]%Y; [auto|]. destruct (Nat.eq_dec j i) as [->|]; [left; left; destruct (Old y E); auto|].
      right. exists j. split; [lia|auto]. }
    cases Step; injection Step as <- <- <- <-; try (now apply Next).
    + apply Next. intros y [= <-]. now rewrite <- !has_in, <- orb_true_iff.
    + apply Stay; [apply good_learn; [auto|destruct X; congruence|]; intros y [<-|[]]; apply (filled_is_effective _ _ W _ _ _ Heqc)|].
      split; [|now split]. destruct (fields_same _ _ _ _ (learn [x] me) _ _ _ F); auto using met_learn. split; auto.
      intros y [|]%in_meet; auto using met_learn.
  - (* StartGather *) cases Step. injection Step as <- <- <- <-. apply Stay; [now apply good_gather|]. split; [apply Goto|now right].
  - (* a search begins *) cases Step. injection Step as <- <- <- <-. destruct (good_search _ _ _ G) as (? & Met & _); auto.
    apply Stay; [auto|]. destruct F as [Early ? ? ?]. split; [split; auto; now intros y [[]|?%Early]%in_meet|].
    split; [now left|]. intros _ _. split; [now intros y [[]|?%Early%Met]%in_meet|auto].
  - (* a push ends *) cases Step. injection Step as <- <- <- <-. apply Stay; [now apply good_pushed|]. now split; [apply Goto|].
  - (* it gives up on the window *) injection Step as <- <- <- <-. apply Stay; [auto|]. now split.
  - (* a search ends *) cases Step. injection Step as <- <- <- <-. guards. destruct St as [X Rest]. apply Stay.
    + apply good_conclude; auto. intros A N y [|(j & ? & _)]%(Rest A N); [auto|lia].
    + split; [|easy]. apply (fields_same _ _ _ me); auto; unfold conclude; now destruct (searching me), found.
Qed.
End Step.

Lemma central_obligations first_width : obligations central w (centralk w first_width) windows_ok own_ok.
Proof.
  split.
  - split; [|now split]. split; try easy; now intros [|v].
  - intros l ws W y [|[]]%W; [auto|lia].
  - intros p l ws me own y [F _]. apply F.
  - intros l l' ws G [E Head] [? ? ? Y]. split; rewrite ?E, ?Head; auto. intros y []%Y; eauto using safe_grows.
  - intros p l l' ws me me' own [G [E Head] [_ T] Phase Walk Met] W [[? ? Own Owed] St].
    assert (A : advances l ws l' ws) by (split; auto). split.
    + split; rewrite ?E, ?Head; auto.
      * intros y I Y. destruct (Own y I Y) as [|[|]]; eauto using safe_grows.
      * intros y I. apply (found_later _ _ _ _ _ _ _ A). destruct Walk as [[-> O]|[-> O]]; rewrite O in I; [auto|].
        apply W in I as [|[]]; auto.
    + apply (stage_later _ _ _ _ _ _ _ _ _ _ A) in St. rewrite T.
      assert (now own = Outside \/ in_queue (at_ me)) as [-> |[-> ->]%Phase]; [|easy|auto].
      destruct (now own); simpl in St; [auto|right..]; destruct (at_ me); simpl; intuition discriminate.
  - intros H p all l ws me own c called G _ _ _ [[? ? Own ?] _]. destruct c; [now split|]. simpl. unfold central_call. simpl.
    destruct (empty _) eqn:E; (split; [|split; [now split|simpl; auto]]); [|auto]. guards. rewrite E in Own.
    apply good_front; auto. intros y I Y. destruct (Own y I Y) as [|[?%met_safe|[[] _]]]; auto.
  - intros H p all l ws me own a. apply step_ok.
Qed.
End Central.

Theorem CentralKIsLegal_proof : CentralKIsLegal.
Proof. intros w first_width. exact (queue_is_legal _ _ _ _ _ (central_obligations w first_width)). Qed.
