(* Each thing that a queue's own code does to the log keeps the invariant, given what its lemma asks. *)
From Kprio Require Export LogInvariant.

Lemma holds_learn xs me y : holds (sight (learn xs me)) y <-> In y xs \/ holds (sight me) y.
Proof. unfold holds; simpl. rewrite in_app_iff. tauto. Qed.

Lemma met_learn l me xs y : In y xs \/ met l me y -> met l (learn xs me) y.
Proof. unfold met. rewrite holds_learn. tauto. Qed.

Lemma append_safe l blocks y : In y (concat blocks) -> safe (append blocks l) y.
Proof.
  intros (b & (i & L & <-)%(In_nth _ _ []) & I)%in_concat. right. exists (head l + 1 + i). simpl.
  destruct (Nat.leb_spec (head l + 1 + i) (head l)); [lia|]. now replace (_ - _ - 1) with i by lia.
Qed.

Lemma effect_grows l n me : grows l (effect_in l n me).
Proof. split; simpl; auto using incl_refl, incl_appr. Qed.

Section Moves.
Context {ages : guarantee} {w : workload} {p : nat} {all : nat -> place}.
Notation good H := (good ages w H p all).
Notation place_ok := (place_ok w).

Lemma good_log {H l me} : good H l me -> log_ok w l.
Proof. intros (h & _ & E & _). apply E. Qed.

Lemma good_place {H l me} : good H l me -> place_ok (alone H p) l p me.
Proof. intros (h & <- & _ & T & _). apply T. Qed.

Lemma good_private H l me me' : good H l me -> task me' = task me ->
  (place_ok (alone H p) l p me -> place_ok (alone H p) l p me') ->
  (looking me' -> looking me /\ owed (reader me') = owed (reader me) /\ forall y, reaches l me y -> reaches l me' y) ->
  good H l me'.
Proof.
  intros (h & <- & E & (P & J & M) & O) T Keeps Look. exists h. split; [auto|]. split; [auto|]. split; [|auto].
  split; [auto|]. split; [congruence|]. intros (? & -> & ?)%Look. eauto using moment_weaken.
Qed.

Lemma good_goto H l me x : good H l me -> x <> Taking -> x <> Searching ->
  task_ok p x (task me) (count me) -> phase_ok (alone H p) l p x (sight me) (reader me) -> good H l (goto x me).
Proof. intros G ? ? ? ?. apply (good_private _ _ _ _ G); [auto|intros []; now split|]. now intros [|[]]. Qed.

Lemma good_view H l me v : good H l me -> view_ok w l v ->
  (forall y, holds (sight me) y -> In y (gone l) \/ holds v y) ->
  (at_ me = Taking -> forall y, holds v y <-> holds (sight me) y) -> good H l (seeing v me).
Proof.
  intros G V Kept Same. apply (good_private _ _ _ _ G); [auto|..].
  - intros [? ? _ ? K P ?]. split; cbn [seeing at_ sight reader]; auto.
    + intros y [|[[]%Kept|]]%K; auto.
    + assert (has_own l p (sight me) -> has_own l p v).
      { intros O y ? ?. destruct (O y) as [|[]%Kept]; unfold safe; auto. }
      destruct (at_ me); simpl in *; try tauto. setoid_rewrite Same; tauto.
  - intros ?. split; [auto|]. split; [auto|]. intros y [T ?]. split; [auto|]. simpl. now rewrite Same.
Qed.

Lemma good_learn H l me xs : good H l me -> at_ me <> Taking -> incl xs (effective l) -> good H l (learn xs me).
Proof.
  intros G N X. destruct (its_view _ _ _ _ _ (good_place G)) as (V & ?). pose proof (holds_learn xs me) as L.
  apply good_view; auto; try easy; [split; [|auto]|]; intros y; rewrite L; [intros []|]; auto.
Qed.

(* What a walk needs, and what it will find. *)
Lemma read_ok lone l me known : log_ok w l -> place_ok lone l p me -> unread (reader me) = 0 ->
  (forall y, In y known -> met l me y) ->
  let r := reader (read l known me) in
  walk_ok l r /\ forall y, logged l (head l) y -> In y (gone l) \/ holds (sight me) y \/ ahead l r y.
Proof.
  intros [S _ _] [_ _ _ [W _] K _ _] U Known. split.
  - split; [auto|]. split; [simpl; lia|]. split; [apply incl_refl|]. now intros y (s & _ & []%S).
  - assert (Met : forall y, met l me y -> In y (gone l) \/ holds (sight me) y).
    { intros y [|[|[|[|[]]]%K]]; auto. lia. }
    intros y (s & L & I). destruct (in_dec same_item y known) as [[]%Known%Met|]; auto.
    destruct (le_lt_dec s (seen (reader me))); [destruct (Met y); unfold met, logged; eauto 6|].
    right; right. split; [simpl; lia|]. simpl. eauto.
Qed.

Lemma good_read H l me known : good H l me -> at_ me = Preparing \/ at_ me = Gathering -> unread (reader me) = 0 ->
  (forall y, In y known -> met l me y) -> good H l (read l known me).
Proof.
  intros G A U K. destruct (read_ok _ _ _ _ (good_log G) (good_place G) U K).
  apply (good_private _ _ _ _ G); [auto|..].
  - intros []. split; auto. simpl. now destruct A as [-> | ->].
  - intros [E|[E _]]; simpl in E; destruct A; congruence.
Qed.

Lemma met_read H l me known y : good H l me -> met l me y \/ safe l y -> met l (read l known me) y.
Proof.
  intros [S _ _]%good_log. unfold met, logged. simpl.
  intros [[|[|(s & _ & I)]]|[|[s I]]]; auto; destruct (S _ _ I); eauto.
Qed.

Lemma good_front H l me : good H l me -> at_ me = Preparing -> has_own l p (sight me) -> good H l (goto Front me).
Proof. intros G A O. pose proof (its_task _ _ _ _ _ (good_place G)) as T. rewrite A in T. now apply good_goto. Qed.

Lemma good_gather H l me : good H l me -> resting me = true -> good H l (goto Gathering me).
Proof.
  intros G A. pose proof (its_task _ _ _ _ _ (good_place G)) as T. unfold resting in A.
  destruct (at_ me); try easy. now apply good_goto.
Qed.

Lemma good_pushed H l me : good H l me -> at_ me = Pushing -> to_push me = [] -> good H l (goto Ending me).
Proof.
  intros G A E. pose proof (its_task _ _ _ _ _ (good_place G)) as T. rewrite A in T. destruct T as [m T].
  unfold to_push in E. rewrite T in E. apply good_goto; try easy. left. congruence.
Qed.

(* A search begins with nothing in sight: all that the place has met is gone. *)
Lemma good_search H l me : good H l me -> must_search me = true -> unread (reader me) = 0 ->
  good H l (goto Searching me) /\ (forall y, met l me y -> In y (gone l)) /\
  forall y, In y (owed (reader me)) -> In y (effective l) /\ (pusher y = p -> safe l y).
Proof.
  unfold must_search, taking. intros G M U. guards. destruct (at_ me) eqn:A; try easy.
  destruct (good_place G) as [? T ? W K P ?]. rewrite A in *. destruct P as (O & ? & _).
  assert (Bare : forall y, ~ holds (sight me) y).
  { unfold holds. replace (due _) with (@nil item) by auto. replace (refs _) with (@nil ref) by auto. now intros y [|[]]. }
  assert (forall y, logged l (seen (reader me)) y -> In y (gone l)).
  { intros y [|[[]%Bare|[]]]%K; auto. lia. }
  split; [|split].
  - apply (good_private _ _ _ _ G); [auto|split; simpl; auto|].
    intros _. split; [red; auto|]. split; [auto|]. intros y [_ [[]%Bare|[]]]. lia.
  - intros y [|[[]%Bare|]]; auto.
  - intros y I%W. split; [auto|]. intros E. now destruct (O y I E) as [|[]%Bare].
Qed.

Lemma good_conclude H l me found : good H l me -> at_ me = Searching \/ at_ me = Gathering ->
  (at_ me = Searching -> found = false -> forall y, In y (owed (reader me)) -> safe l y) -> good H l (conclude found me).
Proof.
  intros G A Safe. destruct (good_place G) as [? T ? ? ? P _]. unfold conclude, searching.
  destruct A as [A|A]; rewrite A in *; [|now apply good_goto]. destruct found; [apply good_goto; try easy; apply P|].
  destruct G as (h & <- & (O & Pushes & Removed & L) & (_ & J & M) & Others), T as (es & T & Going), P as (_ & Lone & Spent).
  rewrite T in J. destruct (decide ages w h p _ _ Failed es O (M (or_introl A)) J Going) as (h' & O' & V & P' & R & J' & _ & Rest).
  { intros y []. congruence. }
  exists h'. split; [auto|]. split; [|split].
  - split; [auto|]. split; [congruence|]. split; [|auto]. intros x. rewrite R, Removed. simpl. tauto.
  - split; [|split; [simpl; unfold results; now rewrite T|now intros [|[]]]]. rewrite V. split; auto; [|easy|].
    + right. eexists. split; [reflexivity|]. unfold answered. rewrite existsb_app. apply orb_true_r.
    + intros [Head Owed]%Lone _ y I. rewrite <- Owed in I. destruct (Safe eq_refl eq_refl y I) as [|[s S]]; [auto|].
      apply Spent. exists s. rewrite Head. split; [apply (segments_ok _ _ L _ _ S)|auto].
  - intros q N. destruct (Rest q N). apply (tied_grows _ _ h _ l); auto using grows_refl. rewrite V. auto.
Qed.

(* A change to shared memory that the history does not show. *)
Lemma good_shared H l l' me : good H l me -> grows l l' -> gone l' = gone l -> effective l' = effective l ->
  head l' = head l \/ at_ me = Pushing -> log_ok w l' -> good H l' me.
Proof.
  intros (h & V & (O & P & R & _) & T & Others) G Gone Eff Head L.
  assert (forall q x, tied ages w h l q x -> tied ages w h l' q x).
  { intros q x. apply tied_grows; auto; [now rewrite Eff|]. intros Lone. destruct Head as [|A]; [auto|].
    destruct T as ([_ T _ _ _ _ _] & J & _). rewrite A in T. destruct T as [m T]. rewrite T in J.
    now apply (alone_no_push _ _ _ _ Lone) in J. }
  exists h. unfold explains. rewrite Gone, Eff. auto 8.
Qed.

Lemma append_grows l blocks : log_ok w l -> grows l (append blocks l).
Proof.
  intros [S _ _]. split; simpl; auto using incl_refl; [lia|..]; intros s.
  - intros y I. now destruct (S s y I) as [->%Nat.leb_le _].
  - now intros ->%Nat.leb_le.
Qed.

Lemma good_append H l me blocks : good H l me -> at_ me = Pushing -> incl (concat blocks) (effective l) ->
  good H (append blocks l) me.
Proof.
  intros G A B. pose proof (append_grows l blocks (good_log G)) as Grows. destruct (good_log G) as [S K ?].
  apply (good_shared _ _ _ _ G); auto. split; [|intros s; apply (cleared_grows l), K|]; auto.
  intros s y. simpl. destruct (Nat.leb_spec s (head l)); [intros []%S; split; [lia|auto]|].
  destruct (le_lt_dec (length blocks) (s - head l - 1)); [now rewrite nth_overflow|].
  split; [lia|]. apply B, in_concat. eauto using nth_In.
Qed.

Lemma pushing_names {H l me} : good H l me -> at_ me = Pushing -> to_push me = names p (count me) (length (to_push me)).
Proof.
  intros [_ T _ _ _ _ _]%good_place A. rewrite A in T. destruct T as [m T]. unfold to_push. now rewrite T, names_length.
Qed.

Lemma push_marks xs rest : forall h, obeys ages w h -> job_of h p = Adding (xs ++ rest) -> NoDup xs ->
  (forall x, In x xs -> pusher x = p /\ ~ In x (pushes h)) ->
  exists h', obeys ages w h' /\ visible h' = visible h /\ pushes h' = rev xs ++ pushes h /\ removed h' = removed h /\
    job_of h' p = Adding rest /\
    forall q, q <> p -> job_of h' q = job_of h q /\ forall g R, moment ages w h q g R -> moment ages w h' q g R.
Proof.
  induction xs as [|x xs IH]; intros h O J D X; [exists h; auto 9|]. inversion_clear D.
  destruct (IH ((p, Does (Pushed x)) :: h)) as (h' & ? & ? & ? & ? & ? & Rest); auto.
  - split; [auto|]. unfold allowed. rewrite J. simpl. auto with datatypes.
  - simpl. now rewrite Nat.eqb_refl, J.
  - intros y I. destruct (X y); [now right|]. split; [auto|]. now intros [->|].
  - exists h'. simpl rev. rewrite <- app_assoc. do 5 (split; [auto|]). intros q N. destruct (Rest q N) as [-> M].
    split; [apply (job_inserted _ _ []), N|auto using moment_cons].
Qed.

Lemma good_effect H l me n : good H l me -> p < places w -> at_ me = Pushing -> n <= length (to_push me) ->
  good H (effect_in l n me) (effect_at n me).
Proof.
  intros G Lp A N. pose proof (effect_grows l n me) as Grows.
  destruct (names_split p n (count me) _ N) as [First Later]. rewrite <- (pushing_names G A) in *.
  assert (New : forall y, In y (effective (effect_in l n me)) <->
                          pusher y = p /\ count me <= number y < count me + n \/ In y (effective l)).
  { intros y. simpl. now rewrite in_app_iff, <- in_rev, First, in_names. }
  destruct G as (h & V & (O & P & R & [S K Q]) & ([C T Vw W Complete _ _] & J & _) & Others).
  assert (Job : job_of h p = Adding (to_push me)).
  { rewrite A in T. destruct T as [m T]. unfold to_push. now rewrite J, T. }
  destruct (push_marks (firstn n (to_push me)) (skipn n (to_push me)) h) as (h' & O' & V' & P' & R' & J' & Rest); auto.
  - now rewrite firstn_skipn.
  - rewrite First. apply (NoDup_map_inv snd). unfold names. rewrite map_map, map_id. apply seq_NoDup.
  - rewrite First, P. intros x [? ?]%in_names. rewrite C by auto. lia.
  - exists h'. split; [congruence|]. split; [|split].
    + split; [auto|]. split; [simpl; congruence|]. split; [now rewrite R'|]. split; [|exact K|].
      * intros s y []%S. rewrite New. auto.
      * intros y [[-> _]|]%New; auto.
    + split; [|split; [auto|intros [E|[E _]]; simpl in E; congruence]].
      split; auto; try easy; [| |now apply (view_grows _ l)| |]; try (simpl; rewrite A; simpl; rewrite ?Later; now eauto).
      * intros y E. rewrite New, C by auto. simpl. lia.
      * destruct W as (? & ? & ? & ?). split; [auto|]. split; [auto|]. split; [now apply incl_appr|auto].
    + intros q Other. destruct (Rest q Other). apply (tied_grows _ _ h _ l); auto.
      * intros y E [[]|]%New; [congruence|auto].
      * rewrite V'. intros Lone. now apply (alone_no_push _ _ _ _ Lone) in Job.
Qed.

(* A call or a return. *)
Lemma good_mark H l me m x : good H l me -> match m with Does _ => False | _ => True end ->
  (forall h, explains ages w h l -> visible h = H -> job_of h p = task me -> allowed ages w h p m) ->
  x = Pushing \/ x = Preparing \/ x = Resting -> task_ok p x (after_mark m (task me)) (count me) ->
  good ((p, m) :: H) l (goto x (doing (after_mark m (task me)) me)).
Proof.
  intros (h & V & E & ([] & J & _) & Others) M Allowed X T. specialize (Allowed h E V J).
  assert (V' : visible ((p, m) :: h) = (p, m) :: H) by (subst H; now destruct m).
  exists ((p, m) :: h). split; [auto|]. split; [|split].
  - destruct E as (? & ? & ? & ?). now destruct m.
  - split; [|split; [simpl; now rewrite Nat.eqb_refl, J|intros [L|[L _]]; simpl in L; intuition congruence]].
    split; auto; [now destruct X as [->|[->| ->]]|]. now destruct m as [[]| |].
  - intros q N. apply (tied_grows _ _ h _ l); auto using grows_refl, moment_cons; [|apply (job_inserted _ _ []), N].
    rewrite V'. intros (? & ? & _). congruence.
Qed.
End Moves.
