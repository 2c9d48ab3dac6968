(* The steps of a pop and of a sweep keep the invariant. *)
From Kprio Require Export LogMoves.

Lemma holds_release r me y : In r (refs (sight me)) ->
  holds (sight me) y <-> y = fst r \/ holds (sight (release r me)) y.
Proof.
  intros I. unfold holds; simpl. rewrite in_app_iff. split.
  - intros [|(x & [->|]%(in_without same_ref _ r) & Y)]; [auto|destruct Y; auto|eauto 6].
  - intros [->|[[|]|(x & ?%without_in & ?)]]; eauto.
Qed.

Lemma in_without_all xs : forall l y,
  (In y (fold_left (without same_item) xs l) -> In y l) /\ (In y l -> In y xs \/ In y (fold_left (without same_item) xs l)).
Proof.
  induction xs as [|x xs IH]; intros l y; simpl; [auto|]. destruct (IH (without same_item l x) y).
  pose proof (without_in same_item l x y). pose proof (in_without same_item l x y). intuition.
Qed.

Lemma holds_index v c rest y : forallb (has (due v)) (c :: rest) = true ->
  holds (View ((c, rest) :: refs v) (fold_left (without same_item) (c :: rest) (due v)) (noted v)) y <-> holds v y.
Proof.
  rewrite forallb_forall. setoid_rewrite has_in. intros D. destruct (in_without_all (c :: rest) (due v) y) as [A B].
  unfold holds; cbn [refs due]. split.
  - intros [|(r & [<-|] & ?)]; eauto.
  - intros [[|]%B|(r & ? & ?)]; auto; right; [exists (c, rest)|exists r]; auto with datatypes.
Qed.

Lemma holds_skip v c y : holds v y -> y = c \/ holds (View (refs v) (without same_item (due v) c) (noted v)) y.
Proof. unfold holds; simpl. intros [[|]%(in_without same_item _ c)|]; auto. Qed.

Lemma least_spec w c l : least w c l = true -> forall d, In d l -> (key w c <= key w d)%Z.
Proof. unfold least. rewrite forallb_forall. now intros L d ?%L%Z.leb_le. Qed.

Section Steps.
Context {ages : guarantee} {w : workload} {p : nat} {all : nat -> place}.
Notation good H := (good ages w H p all).

Lemma good_spoil H l me : good H l me -> good H l (spoil me).
Proof.
  intros G. destruct (good_place G) as [_ T _ _ _ P _]. unfold spoil.
  destruct me as [[] ? ? ? ?]; try exact G. apply good_goto; try easy. apply P.
Qed.

Lemma spoiled me : at_ (spoil me) <> Taking.
Proof. simpl. now destruct (at_ me). Qed.

Lemma release_ok l r me : In r (refs (sight me)) -> view_ok w l (sight me) -> view_ok w l (sight (release r me)).
Proof.
  intros I (V & N & S). split; [|split; [auto|]].
  - intros y ?. apply V, (holds_release r); auto.
  - intros x y ?%without_in. auto.
Qed.

Lemma good_release H l me r : good H l me -> In r (refs (sight me)) -> In (fst r) (gone l) -> good H l (spoil (release r me)).
Proof.
  intros G I Gone. apply (good_view H l (spoil me)); [now apply good_spoil|..].
  - apply release_ok, (good_place G). auto.
  - intros y [->|]%(holds_release r me); auto.
  - now intros ?%spoiled.
Qed.

Lemma good_check H l me known : good H l me -> at_ me = Front \/ at_ me = Taking -> unread (reader me) = 0 ->
  (forall y, In y known -> met l me y) -> (forall y, In y (effective l) -> safe l y \/ age ages y (effective l) < own_k w y) ->
  good H l (goto Taking (read l known me)).
Proof.
  intros G A U K Young. destruct (read_ok _ _ _ _ (good_log G) (good_place G) U K) as [W Complete].
  destruct G as (h & V & E & ([C T Vw _ _ P F] & J & _) & Others).
  assert (O : has_own l p (sight me)) by (destruct A as [A|A]; rewrite A in P; apply P).
  exists h. do 2 (split; [auto|]). split; [|auto]. split; [|split; [auto|]].
  - split; auto; [destruct A as [A|A]; now rewrite A in T|]. split; [auto|]. split; [easy|apply Vw].
  - intros _. destruct E as (_ & Pushes & Removed & [S _ _]). exists [], h. do 3 (split; [easy|]).
    intros y [I N]. rewrite Pushes in I. rewrite Removed in N.
    assert (safe l y -> reaches l (goto Taking (read l known me)) y).
    { intros [|[s Y]]; [easy|]. split; [auto|]. destruct (Complete y); [|easy|auto]. exists s. now destruct (S s y Y). }
    destruct (Nat.eq_dec (pusher y) p) as [Own|]; [destruct (O y I Own); right; [|split]; auto|].
    destruct (Young y I); [auto|left; now apply may_skip_spec].
Qed.

(* The walk takes on the segment at its cursor, and moves the cursor to s with n unread. *)
Lemma good_walk H l me s n (gap : bool) : good H l me -> let r := reader me in 0 < unread r ->
  (0 < n -> after r < s < cursor r /\ s <= after r + n) ->
  (forall t, after r < t < cursor r -> 0 < n /\ t <= s \/ incl (segment l t) (gone l)) ->
  (gap = false -> n = 0 \/ s = after r + n -> cursor r = after r + unread r /\ n = unread r - 1) ->
  let next := walked s n (learn (filter (fun x => negb (has (known r) x)) (segment l (cursor r))) me) in
  good H l (if gap then spoil next else next).
Proof.
  intros G r U Next Skipped Intact next.
  destruct (good_log G) as [S _ _], (good_place G) as [? ? (V & ?) (? & Cursor & ? & Owed) K P ?].
  specialize (Cursor U). fold r in Cursor.
  assert (Holds : forall y, holds (sight next) y <-> In y (segment l (cursor r)) /\ ~ In y (known r) \/ holds (sight me) y).
  { intros y. unfold next. cbn [walked sight]. now rewrite holds_learn, filter_In, negb_true_iff, <- not_true_iff_false, has_in. }
  assert (Ahead : forall y, ahead l r y -> holds (sight next) y \/ ahead l (reader next) y \/
                    In y (gone l) /\ exists t, after r < t < cursor r /\ ~ (0 < n /\ t <= s)).
  { intros y (_ & N & t & T & I). destruct (Nat.eq_dec t (cursor r)) as [->|]; [rewrite Holds; auto|].
    assert (0 < n /\ t <= s \/ ~ (0 < n /\ t <= s)) as [[]|] by lia.
    - right; left. split; [auto|]. split; [auto|]. exists t. simpl. fold r. split; [lia|auto].
    - destruct (Skipped t); [lia|easy|]. right; right. split; [auto|]. exists t. lia. }
  assert (Ok : place_ok w (alone H p) l p next).
  { split; auto.
    - split; [|auto]. now intros y [[[]%S _]|?%V]%Holds.
    - split; [auto|]. split; [simpl; fold r; lia|auto].
    - intros y [|[|[|[|[]]]%Ahead]]%K; auto. rewrite Holds. auto.
    - assert (has_own l p (sight me) -> has_own l p (sight next)).
      { intros O y I E. rewrite Holds. destruct (O y I E); auto. }
      change (at_ next) with (at_ me). destruct (at_ me); cbn [phase_ok] in *; try tauto.
      destruct P as (? & ? & ?). do 2 (split; [auto|]). intros y [[]|]%Holds; [|auto]. apply Owed. now exists (cursor r). }
  destruct gap; apply (good_private _ _ _ _ G); auto.
  - intros _. destruct Ok as [? T ? ? ? Q ?]. split; auto; revert T Q; simpl; destruct (at_ me); simpl; tauto.
  - intros [A|[[]%spoiled _]]. simpl in A. destruct (at_ me) eqn:E; try easy.
    split; [now left|]. split; [auto|]. intros y []. congruence.
  - intros [A|[A I]]; simpl in A; [split; [now left|]; split; [auto|]; intros y []; congruence|].
    destruct (Intact eq_refl I). split; [right; auto|]. split; [auto|].
    intros y [_ [|[|[|(_ & t & ?)]]%Ahead]]; split; auto; [rewrite Holds; auto|]. simpl in I. fold r in I. lia.
Qed.

Lemma good_take H l me r (dead : bool) : good H l me -> at_ me = Taking -> unread (reader me) = 0 -> due (sight me) = [] ->
  In r (refs (sight me)) -> least w (fst r) (map fst (refs (sight me))) = true -> ~ In (fst r) (gone l) ->
  good H (Log (fst r :: gone l) (head l) (segment l) (older l) (effective l))
    (goto (if dead then Front else Taking) (note (if dead then Dropped (fst r) else Popped (fst r)) (release r me))).
Proof.
  intros (h & V & (O & Pushes & Removed & L) & (Ok & J & M) & Others) A U Due I Least Live.
  set (l' := Log _ _ _ _ _). set (e := if dead then Dropped _ else _).
  assert (Grows : grows l l') by (split; simpl; auto using incl_refl, incl_tl).
  assert (Took : took e = [fst r]) by now destruct dead.
  pose proof (fun y => holds_release r me y I) as Holds.
  apply (place_grows _ _ (alone (visible h) p) _ _ _ _ Grows) in Ok as [C T Vw W K P _]; auto.
  rewrite A in *. destruct T as (es & T & Going), P as (Own & ? & Owed). rewrite T in J.
  specialize (M (or_intror (conj A (or_introl U)))).
  destruct (decide ages w h p _ _ e es O M J Going) as (h' & O' & V' & P' & R & J' & M' & Rest).
  { enough (In (fst r) (owed (reader me)) /\ ~ In (fst r) (removed h) /\
            forall y, reaches l me y -> (key w (fst r) <= key w y)%Z) by now destruct dead.
    split; [apply Owed, Holds; auto|]. split; [now rewrite Removed|].
    intros y [_ [[D|(x & X & Y)]|[]]]; [now rewrite Due in D| |lia].
    pose proof (least_spec _ _ _ Least _ (in_map fst _ _ X)). destruct Y as [<-|Y]; [auto|]. apply Vw in Y; [lia|auto]. }
  assert (Results : results (release r me) = es) by (unfold results; simpl; now rewrite T).
  assert (Going' : ~ In Failed (es ++ [e])) by (rewrite in_app_iff; destruct dead; simpl; intuition easy).
  rewrite Took in *. exists h'. split; [congruence|]. split; [|split].
  - split; [auto|]. split; [simpl; congruence|]. split; [intros x; rewrite R, Removed; simpl; tauto|].
    destruct L as [? Links ?]. split; auto. intros s. apply (cleared_grows l), Links. auto.
  - unfold note. rewrite Results. split; [|split; [auto|]].
    + assert (has_own l' p (sight (release r me))).
      { intros y Y E. destruct (Own y Y E) as [|[->|]%Holds]; auto. left; left; now left. }
      rewrite V'. split; auto; try easy.
      * destruct dead; simpl; eauto.
      * now apply release_ok.
      * intros y [|[[->|]%Holds|]]%K; auto. left; now left.
      * destruct dead; [auto|]. do 2 (split; [auto|]). intros y ?. apply Owed, Holds. auto.
    + destruct dead; [now intros [|[]]|]. intros _. apply (moment_weaken _ _ _ _ _ _ _ M').
      intros y [[_ [[->|]%Holds|[]]] N]; [destruct N; now left|split; auto|lia].
  - intros q N. destruct (Rest q N). apply (tied_grows _ _ h _ l); auto. rewrite V'. auto.
Qed.

Lemma visiting_ok H l me kept s : good H l me -> task_ok p Ending (task me) (count me) ->
  s <= head l -> cleared l s kept -> good H l (goto (visiting l kept s) me).
Proof.
  intros G T L C. unfold visiting. destruct (Nat.eqb_spec s 0); apply good_goto; try easy. split; [lia|auto].
Qed.

(* `young` is what each queue must see to: an item that is neither gone nor in the log may still be skipped. *)
Definition young l := forall y, In y (effective l) -> safe l y \/ age ages y (effective l) < own_k w y.

Lemma good_log_step H l me known a l' me' : good H l me -> young l -> (forall y, In y known -> met l me y) ->
  log_step w known l me a = Some (l', me') -> good H l' me'.
Proof.
  intros G Young Known Step. destruct (good_log G) as [S Links ?], (good_place G) as [_ T (V & N & Sorted) W _ P _].
  unfold log_step in Step. destruct a.
  1,2: injection Step as <- <-; apply good_view; auto; [|easy]; split; [auto|]; split; [|auto];
       simpl; destruct (has_spec (gone l) c); auto using incl_cons.
  - (* CheckHead *) cases Step; injection Step as <- <-; guards; apply good_check; auto.
  - (* Walk *) destruct (Nat.ltb_spec 0 (unread (reader me))) as [U|]; [|easy]. injection Step as <- <-.
    destruct W as (_ & Cursor & _), (Links (cursor (reader me))) as [? Skipped]. specialize (Cursor U).
    destruct (Nat.eqb_spec (unread (reader me)) 1); [apply (good_walk _ _ _ _ _ false); auto; lia|].
    destruct (Nat.leb_spec (older l (cursor (reader me))) (after (reader me))).
    + apply (good_walk _ _ _ _ _ true); auto; try easy. right. apply Skipped. lia.
    + apply (good_walk _ _ _ _ _ false); auto; try lia. intros t ?.
      destruct (le_lt_dec t (older l (cursor (reader me)))); [lia|]. right. apply Skipped. lia.
  - (* Take *) cases Step; injection Step as <- <-; guards; [now apply good_release|now apply good_take].
  - (* StartSweep *) cases Step. injection Step as <- <-. destruct W, (Links (seen (reader me))). apply visiting_ok; auto. lia.
  - (* Inspect *) cases Step. injection Step as <- <-. destruct P as (? & ? & Rest).
    destruct (has_spec (gone l) c); apply good_goto; try easy. do 2 (split; [auto|]).
    intros y [|[->|]%(in_without same_item _ c)]%Rest; auto.
  - (* SweepOn *) cases Step; injection Step as <- <-; destruct (Links s) as [? Skipped]; simpl in P; [|apply visiting_ok; auto; lia].
    destruct P as (? & [? Before] & Rest). apply good_goto; try easy. split; [lia|]. split; [lia|].
    intros t ?. destruct (lt_eq_lt_dec t s) as [[| ->]|]; [apply Skipped; lia| |apply Before; lia].
    split; [lia|]. now intros y [|[]]%Rest.
  - (* Unlink *) cases Step. injection Step as <- <-. destruct P as [? C].
    apply (good_shared H l); [now apply visiting_ok|split; auto using incl_refl|auto..].
    split; auto. intros t. simpl. unfold put. destruct (Nat.eqb_spec t kept) as [->|]; [exact C|apply Links].
  - (* Index *) destruct r as [c rest]. cases Step. injection Step as <- <-.
    pose proof (fun y => holds_index _ _ _ y Heqb) as Holds. apply good_view; auto; [|now right; apply Holds].
    split; [now intros y ?%Holds%V|]. split; [auto|]. intros r y [<-|]; [now apply least_spec|auto].
  - (* Release *) cases Step. injection Step as <- <-. guards. apply good_release; auto.
  - (* Skip *) cases Step. injection Step as <- <-. guards.
    apply (good_view H l (spoil me)); [now apply good_spoil|..|now intros ?%spoiled].
    + split; [|auto]. intros y [?%without_in|]; apply V; red; auto.
    + intros y [->|]%(holds_skip _ c); auto.
  - (* Stop *) cases Step; injection Step as <- <-; destruct T as (es & T & _); unfold results in *; rewrite T in *;
      apply good_goto; try easy; right; eauto.
Qed.

(** * How little such a step matters to the queue's own code *)

Definition in_queue x := match x with Pushing | Preparing | Searching | Gathering => True | _ => False end.

Record minor l me l' me' : Prop := {
  minor_grows : grows l l';
  minor_log : effective l' = effective l /\ head l' = head l;
  minor_job : count me' = count me /\ to_push me' = to_push me;
  minor_phase : in_queue (at_ me) -> at_ me' = at_ me /\ owed (reader me') = owed (reader me);
  minor_walk : seen (reader me') = seen (reader me) /\ owed (reader me') = owed (reader me) \/ current l (reader me');
  minor_met : forall y, met l me y -> met l' me' y }.

Lemma log_step_is_minor H l me known a l' me' : good H l me -> log_step w known l me a = Some (l', me') -> minor l me l' me'.
Proof.
  intros G Step. destruct (good_place G) as [_ T (_ & N & _) _ _ _ _]. unfold log_step in Step.
  assert (Release : forall r g y, In r (refs (sight me)) -> In (fst r) g -> incl (gone l) g -> met l me y ->
            In y g \/ holds (sight (release r me)) y \/ logged l (seen (reader me)) y).
  { intros r g y I ? ? [|[[->|]%(holds_release r)|]]; auto. }
  destruct a; cases Step; injection Step as <- <-; guards;
    repeat match goal with |- minor _ _ _ (if ?c then _ else _) => destruct c end;
    (split; [split; simpl; auto using incl_refl, incl_tl|auto|..]);
    try solve [auto|now right|simpl; destruct (at_ me); easy].
  1,2: intros y ?; apply (met_read _ _ _ _ _ G); auto.
  1-3: intros y ?; apply (met_learn l me); auto.
  - intros y. apply Release; auto using incl_refl.
  - destruct T as (es & T & _). unfold to_push at 2. now rewrite T.
  - intros y. apply Release; simpl; auto using incl_refl, incl_tl.
  - intros y [|[?%(holds_index _ _ _ _ Heqb)|]]; red; auto.
  - intros y. apply Release; auto using incl_refl.
  - intros y [|[[->|]%(holds_skip _ c)|]]; red; auto.
Qed.
End Steps.
