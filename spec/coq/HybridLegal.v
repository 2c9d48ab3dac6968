(* hybridk meets the obligations of LogQueue.v. An item is published before it has aged by its k,
   and a search that finds nothing has seen every item gone or published. *)
From Kprio Require Export LogQueue HybridK.

Lemma in_between p a b y : In y (between p a b) <-> pusher y = p /\ a <= number y < b.
Proof. unfold between. rewrite in_names. lia. Qed.

Lemma in_but q r l : In r (but q l) <-> In r l /\ r <> q.
Proof. unfold but. now rewrite filter_In, negb_true_iff, Nat.eqb_neq. Qed.

Lemma names_last p first n : rev (names p first (S n)) = (p, first + n) :: rev (names p first n).
Proof. unfold names. now rewrite seq_S, map_app, rev_app_distr. Qed.

Lemma age_other p first n older y : pusher y <> p -> age hybrid y (rev (names p first n) ++ older) = age hybrid y older.
Proof.
  intros N. induction n as [|n IH]; [auto|]. rewrite names_last. cbn [app age]. destruct same_item as [<-|]; [easy|].
  unfold hybrid at 1. simpl. destruct (Nat.eqb_spec p (pusher y)); [congruence|auto].
Qed.

Lemma age_own p first n older y : pusher y = p -> (number y < first -> age hybrid y older + number y < first) ->
  number y < first + n -> age hybrid y (rev (names p first n) ++ older) + number y < first + n.
Proof.
  intros E Old. induction n as [|n IH]; [simpl; lia|]. rewrite names_last. cbn [app age]. destruct same_item as [|N]; [lia|].
  assert (number y <> first + n) by (destruct y; simpl in *; congruence). destruct (hybrid _ _); lia.
Qed.

Section Hybrid.
Variables (w : workload) (block_size : nat).
Hypothesis Size : 0 < block_size.

Definition safe_below l q n := forall y, pusher y = q -> number y < n -> safe l y.

Record boards_ok l b : Prop := {
  shown_ok : forall y, number y < shown b (pusher y) -> In y (effective l);
  list_ok : forall q, shown b q <= high (shown_list b q) /\ safe_below l q (low (shown_list b q));
  passed_ok : forall q, safe_below l q (passed b q);
  hidden_is_young : forall y, In y (effective l) ->
    safe l y \/ number y < shown b (pusher y) /\ age hybrid y (effective l) < own_k w y }.

Definition writer_ok p wr :=
  low (own_list wr) <= published wr <= pushed wr /\ pushed wr <= high (own_list wr) <= pushed wr + block_size /\
  forall y, pusher y = p -> published wr <= number y < pushed wr ->
    exists r, remaining wr = Some r /\ (r = 0 \/ r + pushed wr <= own_k w y + number y + 1).

Record fields_ok p l b me wr ix : Prop := {
  its_writer : writer_ok p wr;
  its_counts : pushed wr = count me + length (to_push me) /\ shown b p <= count me /\ high (shown_list b p) <= high (own_list wr);
  its_published : safe_below l p (published wr);
  its_ages : forall y, pusher y = p -> number y < count me -> age hybrid y (effective l) + number y < count me;
  its_indexed : forall y, pusher y = p -> number y < ix -> met l me y }.

Definition selected p l wr todo live :=
  (forall y, In y todo \/ In y live -> pusher y = p /\ number y < pushed wr) /\
  forall y, pusher y = p -> published wr <= number y < pushed wr -> In y todo \/ In y live \/ In y (gone l).

(* What a search still has to see lies with the victims that are left, or below number n at q. *)
Definition covered l x owed (gathered : nat -> nat) victims q n := x = Searching ->
  (forall r, gathered r = 0) /\ forall y, In y owed -> safe l y \/ In (pusher y) victims \/ pusher y = q /\ number y < n.

Definition spy_ok l b x owed gathered s :=
  (x = Searching \/ x = Gathering) /\ upto s <= shown b (victim s) /\ (x = Searching -> from s = marked s) /\
  covered l x owed gathered (others s) (victim s) (upto s).

Definition stage_ok p l b x rest owed wr gathered now :=
  match now with
  | Outside => True
  | Listing then_show => x = Pushing /\ if then_show then remaining wr <> Some 0 else rest = @nil item
  | Showing => x = Pushing /\ remaining wr <> Some 0 /\ pushed wr <= high (shown_list b p)
  | Selecting todo live => x = Pushing /\ selected p l wr todo live
  | Publishing _ live => x = Pushing /\ selected p l wr [] live
  | CatchingUp => x = Preparing /\ rest = []
  | Choosing victims found => (x = Searching \/ x = Gathering) /\ (found = false -> covered l x owed gathered victims 0 0)
  | AtMark s => spy_ok l b x owed gathered s /\ marked s = 0
  | AtList s => spy_ok l b x owed gathered s /\ safe_below l (victim s) (marked s)
  | AtCells s todo oldest =>
      spy_ok l b x owed gathered s /\ (forall y, In y todo -> pusher y = victim s /\ number y < upto s) /\
      (from s = marked s -> forall y, pusher y = victim s -> number y < oldest -> safe l y \/ In y todo)
  end.

Definition own_ok p l b me own :=
  fields_ok p l b me (writes own) (indexed own) /\
  stage_ok p l b (at_ me) (to_push me) (owed (reader me)) (writes own) (gathered own) (now own).

(** * What the others may do *)

Lemma below_grows l l' q n : grows l l' -> safe_below l q n -> safe_below l' q n.
Proof. unfold safe_below. eauto using safe_grows. Qed.

Lemma stage_grows p l b l' b' x rest owed wr gathered now : grows l l' ->
  (forall q, shown b q <= shown b' q) -> shown_list b' p = shown_list b p ->
  stage_ok p l b x rest owed wr gathered now -> stage_ok p l' b' x rest owed wr gathered now.
Proof.
  intros G Shown List.
  assert (forall todo live, selected p l wr todo live -> selected p l' wr todo live).
  { intros todo live [? S]. split; [auto|]. intros y E N. destruct (S y E N) as [|[|?%G]]; auto. }
  assert (Covered : forall vs q n, covered l x owed gathered vs q n -> covered l' x owed gathered vs q n).
  { intros vs q n C [? Y]%C. split; [auto|]. intros y []%Y; eauto using safe_grows. }
  assert (forall s, spy_ok l b x owed gathered s -> spy_ok l' b' x owed gathered s).
  { intros s (? & ? & ? & ?). specialize (Shown (victim s)). split; [auto|]. split; [lia|auto]. }
  destruct now; simpl; rewrite ?List; auto; intros [? R]; split; eauto using below_grows.
  destruct R as [? R]. split; [auto|]. intros F y E N. destruct (R F y E N); eauto using safe_grows.
Qed.

Lemma own_grows q l b l' b' me own : grows l l' ->
  (forall y, pusher y = q -> age hybrid y (effective l') = age hybrid y (effective l)) ->
  (forall r, shown b r <= shown b' r) -> shown b' q = shown b q -> shown_list b' q = shown_list b q ->
  own_ok q l b me own -> own_ok q l' b' me own.
Proof.
  intros G Age ? Shown List [[] ?]. split; [|eauto using stage_grows].
  split; rewrite ?Shown, ?List; eauto using below_grows, met_grows. intros y E. rewrite Age; auto.
Qed.

Lemma boards_grows l l' b : grows l l' -> effective l' = effective l -> boards_ok l b -> boards_ok l' b.
Proof.
  intros G E [? L ? Y]. split; rewrite ?E; eauto using below_grows.
  - intros q. destruct (L q). eauto using below_grows.
  - intros y []%Y; eauto using safe_grows.
Qed.

Lemma fields_same p l b me me' wr ix : fields_ok p l b me wr ix -> count me' = count me -> to_push me' = to_push me ->
  (forall y, met l me y -> met l me' y) -> fields_ok p l b me' wr ix.
Proof. intros [] C T M. split; rewrite ?C, ?T; auto. Qed.

(** * Its own steps *)

Lemma write_ok p n : forall wr, writer_ok p wr ->
  let wr' := fold_left (write w block_size) (names p (pushed wr) n) wr in
  writer_ok p wr' /\ pushed wr' = pushed wr + n /\ published wr' = published wr /\ high (own_list wr) <= high (own_list wr').
Proof.
  induction n as [|n IH]; intros wr W; [simpl; auto|]. set (next := write w block_size wr (p, pushed wr)).
  assert (writer_ok p next /\ high (own_list wr) <= high (own_list next)) as [W'%IH ?].
  { destruct W as (? & ? & R). unfold writer_ok. simpl.
    destruct (Nat.ltb_spec (pushed wr) (high (own_list wr))), (Nat.ltb_spec (published wr) (pushed wr)); simpl;
      (split; [|lia]); do 2 (split; [lia|]); intros [q i] E N; simpl in E, N; subst q; eexists; (split; [reflexivity|]); simpl;
      (destruct (Nat.eq_dec i (pushed wr)) as [->|]; [destruct (remaining wr); lia|]);
      (destruct (R (p, i)) as (r & -> & Bound); simpl in *; lia). }
  replace (pushed next) with (S (pushed wr)) in W' by (simpl; lia).
  change (fold_left _ (names p (pushed wr) (S n)) wr) with (fold_left (write w block_size) (names p (S (pushed wr)) n) next).
  change (published next) with (published wr) in W'. cbv zeta in *. split; [apply W'|lia].
Qed.

Section Step.
Variables (H : history) (p : nat) (all : nat -> place).
Notation good := (good hybrid w H p all).

Lemma index_ok l b me own : good l me -> at_ me = Preparing -> to_push me = [] ->
  fields_ok p l b me (writes own) (indexed own) -> (forall y, pusher y = p -> number y < published (writes own) -> met l me y) ->
  let (me', own') := index_own p me own in good l me' /\ own_ok p l b me' own'.
Proof.
  intros G A T F Met. pose proof F as [? (Pushed & _) ? ? ?]. rewrite T in Pushed. simpl in Pushed.
  pose proof (its_count _ _ _ _ _ (good_place G)) as Count. unfold index_own. set (xs := between _ _ _).
  assert (All : forall y, pusher y = p -> number y < pushed (writes own) -> met l (learn xs me) y).
  { intros y E N. apply met_learn. unfold xs. rewrite in_between.
    destruct (le_lt_dec (indexed own) (number y)), (le_lt_dec (published (writes own)) (number y)); auto. lia. }
  split; [|split; [destruct F; split; auto|easy]].
  apply good_front; [apply good_learn; [auto|congruence|]|auto|].
  - intros y [E ?]%in_between. apply Count; lia.
  - intros y I E. apply met_safe, All; [auto|]. apply Count in I; lia.
Qed.

(* All the items of the call take effect. *)
Lemma all_take_effect l b me wr ix : good l me -> p < places w -> at_ me = Pushing -> fields_ok p l b me wr ix ->
  let n := length (to_push me) in let l' := effect_in l n me in
  good l' (effect_at n me) /\ count (effect_at n me) = pushed wr /\ to_push (effect_at n me) = [] /\
  (forall y, pusher y = p -> In y (effective l') <-> number y < pushed wr) /\
  (forall y, pusher y = p -> number y < pushed wr -> age hybrid y (effective l') + number y < pushed wr) /\
  forall y, pusher y <> p -> age hybrid y (effective l') = age hybrid y (effective l) /\ (In y (effective l') -> In y (effective l)).
Proof.
  intros G Lp A [_ (Pushed & _) _ Ages _] n l'. pose proof (good_effect _ _ _ n G Lp A (le_n _)) as G'.
  split; [auto|]. split; [auto|]. split; [apply skipn_all|]. rewrite Pushed. split; [apply (good_place G')|].
  unfold l', n. cbn [effect_in effective]. rewrite firstn_all, (pushing_names G A), names_length. split.
  - intros. apply age_own; auto.
  - intros y N. split; [now apply age_other|]. rewrite in_app_iff, <- in_rev, in_names. tauto.
Qed.

Definition after_step l b l' b' me' own' :=
  good l' me' /\ boards_ok l' b' /\ own_ok p l' b' me' own' /\
  forall q other theirs, q <> p -> own_ok q l b other theirs -> own_ok q l' b' other theirs.

Lemma show_ok l b me own : good l me -> p < places w -> boards_ok l b -> own_ok p l b me own -> now own = Showing ->
  let n := length (to_push me) in
  after_step l b (effect_in l n me) (Boards (put p (pushed (writes own)) (shown b)) (shown_list b) (passed b))
             (goto Ending (effect_at n me)) (enter Outside own).
Proof.
  intros G Lp [Shown List Passed Young] [F St] Now n. rewrite Now in St. destruct St as (A & Remaining & High).
  destruct (all_take_effect _ _ _ _ _ G Lp A F) as (G' & Count & Done & Mine & Ages & Theirs). fold n in G', Count, Done, Mine, Ages, Theirs.
  destruct F as [W (? & ? & ?) Published _ ?]. pose proof (effect_grows l n me) as Grows.
  split; [now apply good_pushed|]. split; [split|split]; cbn [shown shown_list passed]; auto.
  - intros y. unfold put. destruct (Nat.eqb_spec (pusher y) p); [now apply Mine|now intros ?%Shown%Grows].
  - intros q. destruct (List q). unfold put. destruct (Nat.eqb_spec q p) as [->|]; auto.
  - intros y I. unfold put. destruct (Nat.eqb_spec (pusher y) p) as [E|N]; [|destruct (Theirs y N) as [-> ?]; apply Young; auto].
    apply Mine in I; [|auto]. destruct (le_lt_dec (published (writes own)) (number y)); [right|left; now apply Published].
    destruct W as (_ & _ & W), (W y E) as (r & ? & [->|]); [auto|easy|]. specialize (Ages y E I). assert (r <> 0) by congruence. lia.
  - split; [|easy]. split; auto; cbn [shown shown_list writes enter]; change (count _) with (count (effect_at n me)); rewrite Count; [|auto].
    change (to_push _) with (to_push (effect_at n me)). rewrite Done, put_same. simpl. lia.
  - intros q other theirs N. apply own_grows; auto; simpl shown; [intros y E; apply Theirs; congruence| |now apply put_other].
    intros r. unfold put. destruct (Nat.eqb_spec r p) as [->|]; lia.
Qed.

Lemma publish_ok l b me own segments live :
  good l me -> p < places w -> boards_ok l b -> fields_ok p l b me (writes own) (indexed own) ->
  at_ me = Pushing -> selected p l (writes own) [] live -> same_set (concat segments) live = true ->
  let n := length (to_push me) in let top := high (own_list (writes own)) in
  let wr := Writer (Blocks (top - block_size) top) (pushed (writes own)) (pushed (writes own)) None in
  after_step l b (append segments (effect_in l n me)) b (effect_at n me) (Private (Listing false) wr (indexed own) (gathered own)).
Proof.
  intros G Lp [Shown List Passed Young] F A [Sound Complete] Same n top wr. pose proof (same_set_in _ _ Same) as Live.
  destruct (all_take_effect _ _ _ _ _ G Lp A F) as (G' & Count & Done & Mine & Ages & Theirs). fold n in G', Count, Done, Mine, Ages, Theirs.
  destruct F as [(? & ? & _) (? & ? & ?) Published _ Indexed]. set (l' := append _ _).
  assert (Grows : grows l l') by apply (grows_trans _ _ _ (effect_grows l n me) (append_grows _ _ (good_log G'))).
  assert (Safe : safe_below l' p (pushed (writes own))).
  { intros y E N. destruct (le_lt_dec (published (writes own)) (number y)); [|eauto using safe_grows].
    destruct (Complete y E) as [[]|[?%Live|]]; [auto|now apply append_safe|now left]. }
  split; [|split; [split|split]].
  - apply good_append; auto. intros y I%Live. apply Mine; apply Sound; auto.
  - now intros y ?%Shown%Grows.
  - intros q. destruct (List q). eauto using below_grows.
  - eauto using below_grows.
  - intros y I. change (effective l') with (effective (effect_in l n me)) in *.
    destruct (Nat.eq_dec (pusher y) p) as [E|N]; [left; now apply Safe, Mine|].
    destruct (Theirs y N) as [-> ?], (Young y); eauto using safe_grows.
  - split; [|now split]. split; rewrite ?Count, ?Done; auto; [unfold writer_ok; simpl; fold top; repeat split; lia|simpl; lia|].
    intros y E N. now apply (met_grows l l' me), Indexed.
  - intros q other theirs N. apply own_grows; auto. intros y E. apply Theirs. congruence.
Qed.

Lemma next_victim_ok l b me own s oldest :
  stage_ok p l b (at_ me) (to_push me) (owed (reader me)) (writes own) (gathered own) (AtCells s [] oldest) ->
  let next := next_victim me s oldest own in
  stage_ok p l b (at_ me) (to_push me) (owed (reader me)) (writes own) (gathered next) (now next).
Proof.
  intros ((? & _ & From & C) & _ & Seen). split; [auto|]. simpl. intros Found A. rewrite Found. guards.
  destruct (C A) as [? Y]. split; [auto|]. intros y [|[|[E ?]]]%Y; auto. destruct (Seen (From A) y E) as [|[]]; [lia|auto].
Qed.

Lemma step_ok l b me own a l' b' me' own' :
  good l me -> p < places w -> unread (reader me) = 0 -> boards_ok l b -> own_ok p l b me own ->
  hybrid_step w block_size p (l, b, me, own) a = Some (l', b', me', own') -> after_step l b l' b' me' own'.
Proof.
  intros G Lp U B O Step. pose proof O as [F St]. pose proof B as [Shown List Passed Young].
  assert (Stay : forall me' own', good l me' -> own_ok p l b me' own' -> after_step l b l b me' own') by (red; auto).
  assert (Goto : forall x, fields_ok p l b (goto x me) (writes own) (indexed own)) by (destruct F; now split).
  unfold hybrid_step in Step. destruct a, (now own) eqn:Now; try discriminate Step; cbn [stage_ok] in St.
  - (* ShowList *) destruct St as [A St], F as [W (? & ? & ?) Published ? ?]. pose proof W as (? & ? & _).
    set (listed := Boards _ _ _) in Step.
    assert (boards_ok l listed).
    { split; auto. intros q. simpl. unfold put. destruct (Nat.eqb_spec q p) as [->|]; [|auto]. split; [lia|]. intros y ? ?. apply Published; lia. }
    assert (forall q other theirs, q <> p -> own_ok q l b other theirs -> own_ok q l listed other theirs).
    { intros q ? ? ?. apply own_grows; auto using grows_refl. now apply put_other. }
    destruct then_show; injection Step as <- <- <- <-; (split; [auto using good_pushed|]); (split; [auto|]); (split; [|auto]);
      (split; [split; auto|]); simpl; rewrite ?put_same; intuition.
  - (* Show *) injection Step as <- <- <- <-. now apply show_ok.
  - (* Select *) cases Step. injection Step as <- <- <- <-. guards. apply Stay; [auto|]. split; [auto|].
    destruct St as (A & Sound & Complete). split; [auto|]. split; intros y.
    + intros [?%without_in|I]; [auto|]. destruct (has (gone l) c); [|destruct I as [<-|]]; auto.
    + intros E N. destruct (Complete y E N) as [[->|]%(in_without same_item _ c)|[|]], (has_spec (gone l) c); simpl; auto.
  - (* LoadHead *) cases Step. injection Step as <- <- <- <-. now apply Stay.
  - (* Publish *) destruct St as [A St]. cases Step; injection Step as <- <- <- <-; [| |now apply Stay].
    2: now apply (publish_ok l b me own segments live).
    destruct (publish_ok l b me own segments live) as (G' & ? & [F' [? ?]] & ?); auto.
    split; [now apply good_pushed|]. split; [auto|]. split; [|auto]. split; [|easy]. destruct F'. now split.
  - (* CatchUp *) destruct St as [A T]. set (ahead := read _ _ _) in Step.
    pose proof (index_ok l b ahead own) as Index. destruct (index_own _ _ _). injection Step as <- <- <- <-.
    apply Stay; apply Index; auto; try (apply good_read; auto; intros y [? ?]%in_names; apply F; lia).
    1,3: apply (fields_same _ _ _ me); auto; intros y ?; apply (met_read _ _ _ _ _ G); auto.
    all: intros y ? ?; apply (met_read _ _ _ _ _ G); right; now apply F.
  - (* Spy *) destruct (_ && _) eqn:Guard; [|easy]. injection Step as <- <- <- <-. apply andb_prop in Guard as [_ Guard].
    apply Stay; [auto|]. split; [auto|]. destruct St as [X C].
    assert (C' : covered l (at_ me) (owed (reader me)) (gathered own) (but q victims) q (shown b q)).
    { intros A. unfold searching in Guard. rewrite A in Guard. destruct found, (C ltac:(easy) A) as [? Y]; [easy|]. split; [auto|].
      intros y I. rewrite in_but. destruct (Y y I) as [|[|]]; [auto| |lia]. destruct (Nat.eq_dec (pusher y) q) as [<-|]; [|auto].
      destruct (Young y) as [|[]]; auto. now apply (its_walk _ _ _ _ _ (good_place G)). }
    simpl. destruct (Nat.leb_spec (shown b q) (gathered own q)) as [L|].
    + split; [auto|]. intros _ [Zero Y]%C'. split; [auto|]. rewrite Zero in L. intros y [|[|]]%Y; auto. lia.
    + split; [|auto]. do 2 (split; [auto|]). split; [|auto]. intros [Zero _]%C'. apply Zero.
  - (* SpyPassed *) injection Step as <- <- <- <-. apply Stay; [auto|]. split; [auto|]. destruct St as [(X & ? & From & C) ?].
    simpl. destruct (Nat.leb_spec (upto s) (passed b (victim s))).
    + split; [auto|]. intros _ [? Y]%C. split; [auto|]. intros y [|[|[E ?]]]%Y; auto. left. apply (Passed _ y E). lia.
    + split; [|apply Passed]. do 2 (split; [auto|]). split; [|auto]. simpl. intros ?%From. lia.
  - (* SpyList *) injection Step as <- <- <- <-. apply Stay; [auto|]. split; [auto|]. destruct St as [Spy Mark].
    split; [auto|]. setoid_rewrite in_between. split; [lia|]. intros From y E N. destruct Spy as (_ & ? & _), (List (victim s)) as [? Low].
    destruct (le_lt_dec (marked s) (number y)), (le_lt_dec (low (shown_list b (victim s))) (number y)); auto. lia.
  - (* SpyCell *) destruct St as (Spy & Sound & Seen). pose proof Spy as (X & ? & _).
    cases Step; injection Step as <- <- <- <-; guards; apply Stay; auto.
    + split; [auto|]. split; [auto|]. split; [now intros y ?%without_in%Sound|].
      intros From y E N. destruct (Seen From y E N) as [|[->|]%(in_without same_item _ c)]; unfold safe; auto.
    + apply good_learn; [auto|destruct X; congruence|]. intros y [<-|[]]. apply Shown. destruct (Sound c) as [-> ?]; [auto|lia].
    + split; [apply (fields_same _ _ _ me); auto using met_learn|]. split; [auto|]. split; [now intros y ?%without_in%Sound|].
      intros From y E N. destruct (Seen From y E) as [|[->|]%(in_without same_item _ c)]; auto; lia.
  - (* Pass *) cases Step. injection Step as <- <- <- <-. unfold must_pass in *. guards.
    split; [auto|]. split; [|split; [|intros q ? ? _; apply own_grows; auto using grows_refl]].
    + split; auto. intros q. simpl. unfold put. destruct (Nat.eqb_spec q (victim s)) as [->|]; [|auto].
      intros y E N. destruct St as (_ & _ & Seen). now destruct (Seen ltac:(auto) y E N).
    + split; [destruct F; now split|]. exact (next_victim_ok _ _ _ _ _ _ St).
  - (* StartGather *) cases Step. injection Step as <- <- <- <-. apply Stay; [now apply good_gather|].
    split; [apply Goto|]. split; [now right|easy].
  - (* a search begins *) cases Step. injection Step as <- <- <- <-. destruct (good_search _ _ _ G) as (? & _ & Owed); auto.
    apply Stay; [auto|]. split; [apply Goto|]. split; [now left|]. intros _ _. split; [auto|]. intros y [I ?]%Owed.
    apply (pushers_ok _ _ (good_log G)) in I. rewrite in_but, in_seq. destruct (Nat.eq_dec (pusher y) p); [auto|lia].
  - (* and ends *) cases Step. injection Step as <- <- <- <-. destruct St as [X C]. apply Stay.
    + apply good_conclude; auto. intros A ->. rewrite andb_false_r, orb_false_r in *. guards. subst.
      intros y [|[[]|]]%(C eq_refl A); [auto|lia].
    + split; [|easy]. unfold conclude, searching. destruct (at_ me) eqn:A; try apply Goto. destruct found; [apply Goto|].
      apply (fields_same _ _ _ me); auto. pose proof (its_task _ _ _ _ _ (good_place G)) as T. rewrite A in T.
      destruct T as (es & T & _). unfold to_push at 2. now rewrite T.
  - (* the next victim *) cases Step. injection Step as <- <- <- <-. apply Stay; [auto|]. split; [auto|]. exact (next_victim_ok _ _ _ _ _ _ St).
Qed.
End Step.

Lemma hybrid_obligations : obligations hybrid w (hybridk w block_size) boards_ok own_ok.
Proof.
  split.
  - split; [split; try easy; now split|]. intros p. split; [split|]; try easy. simpl. repeat split; simpl; lia.
  - intros l b B y [|[]]%B; auto.
  - intros p l b me own y [F _] [? ?]%in_names. apply F; lia.
  - intros l l' b G [E _]. now apply boards_grows.
  - intros p l l' b me me' own [G [E _] [C T] Phase _ Met] _ [[] St]. split.
    + split; rewrite ?C, ?T, ?E; eauto using below_grows.
    + apply (stage_grows _ _ _ l' b) in St; auto. rewrite T.
      assert (now own = Outside \/ in_queue (at_ me)) as [-> |[-> ->]%Phase]; [|easy|auto].
      destruct (now own); simpl in St; unfold spy_ok in St; [auto|right..]; destruct (at_ me); simpl; intuition discriminate.
  - intros H p all l b me own c called G _ Idle _ [F _]. simpl. unfold hybrid_call.
    assert (T : to_push me = []) by (unfold to_push; now rewrite Idle). destruct c as [xs|]; cbn [called task goto doing after_mark].
    + split; [auto|]. destruct F as [W (Pushed & ? & ?) ? ? ?]. rewrite T, Nat.add_0_r in Pushed.
      pose proof (write_ok p (length xs) _ W) as Write. rewrite Pushed in Write.
      rewrite <- (pushing_names G eq_refl : xs = names p (count me) (length xs)) in Write.
      set (wr := fold_left _ _ _) in *. destruct Write as (W' & ? & Published & ?). split.
      * split; auto; simpl; [unfold to_push; simpl; lia|now rewrite Published].
      * cbn [now writes]. destruct W' as (_ & ? & _).
        destruct (remaining wr) as [[|]|] eqn:R; [|destruct (listed p b wr) eqn:L..]; simpl; rewrite ?R; try easy.
        2,3: unfold listed, same_blocks in L; guards; repeat split; [easy|lia].
        split; [auto|]. unfold selected. setoid_rewrite in_between. simpl. intuition.
    + apply (fields_same _ _ _ _ called) in F; auto. destruct (Nat.ltb_spec (indexed own) (published (writes own))); [now split|].
      apply index_ok; auto. intros y ? ?. apply F; lia.
  - intros H p all l b me own a. apply step_ok.
Qed.
End Hybrid.

Theorem HybridKIsLegal_proof : HybridKIsLegal.
Proof. intros w block_size Size. exact (queue_is_legal _ _ _ _ _ (hybrid_obligations w block_size Size)). Qed.
