(* What a queue on the log must show of its own code, and why every run of it is then legal. *)
From Kprio Require Export LogSteps.

Section Queue.
Context {Shared Private Action : Type}.
Variables (ages : guarantee) (w : workload) (Q : @queue Shared Private Action).

(* The queue's invariants: on shared memory, and on each place. *)
Variables (shared_ok : log -> Shared -> Prop) (own_ok : nat -> log -> Shared -> place -> Private -> Prop).

Record obligations : Prop := {
  at_first : let '(l, shared, all) := initial Q in shared_ok l shared /\ forall p, own_ok p l shared (fst (all p)) (snd (all p));
  is_young : forall l shared, shared_ok l shared -> @young ages w l;
  knows : forall p l shared me own y, own_ok p l shared me own -> In y (finder_known Q p own) -> met l me y;
  shared_stays : forall l l' shared, grows l l' -> effective l' = effective l /\ head l' = head l ->
    shared_ok l shared -> shared_ok l' shared;
  own_stays : forall p l l' shared me me' own, minor l me l' me' -> shared_ok l shared ->
    own_ok p l shared me own -> own_ok p l' shared me' own;
  calling : forall H p all l shared me own c,
    let called := goto (match c with Push _ => Pushing | Pop => Preparing end) (doing (after_mark (Calls c) Idle) me) in
    good ages w H p all l called -> at_ me = Resting -> task me = Idle -> shared_ok l shared -> own_ok p l shared me own ->
    let (me', own') := on_call Q p shared called own in good ages w H p all l me' /\ own_ok p l shared me' own';
  stepping : forall H p all l shared me own a l' shared' me' own',
    good ages w H p all l me -> p < places w -> unread (reader me) = 0 -> shared_ok l shared -> own_ok p l shared me own ->
    own_step Q p (l, shared, me, own) a = Some (l', shared', me', own') ->
    good ages w H p all l' me' /\ shared_ok l' shared' /\ own_ok p l' shared' me' own' /\
    forall q other theirs, q <> p -> own_ok q l shared other theirs -> own_ok q l' shared' other theirs }.

Hypothesis Shown : obligations.

Definition holds_in H (s : @state Shared Private) :=
  let '(l, shared, all) := s in
  (exists h, visible h = H /\ explains ages w h l /\ forall p, tied ages w h l p (fst (all p))) /\
  shared_ok l shared /\ forall p, own_ok p l shared (fst (all p)) (snd (all p)).

Lemma holds_at_first : holds_in [] (initial Q).
Proof.
  split; [|apply (at_first Shown)]. exists []. split; [auto|]. split.
  - do 3 (split; [easy|]). split; try easy. split; simpl; lia.
  - intros p. split; [|split; [auto|now intros [|[]]]]. split; try easy.
    + split; [now intros y [|[]]|easy].
    + do 3 (split; [easy|]). now intros y [].
    + now intros y [].
Qed.

Definition marks p (a : @action Action) : history :=
  match a with Start c => [(p, Calls c)] | End r => [(p, Returns r)] | _ => [] end.

Lemma one_step H p all l shared me own a l' shared' me' own' :
  good ages w H p all l me -> shared_ok l shared -> own_ok p l shared me own ->
  steps w Q p (l, shared, me, own) a = Some (l', shared', me', own') ->
  good ages w (marks p a ++ H) p all l' me' /\ shared_ok l' shared' /\ own_ok p l' shared' me' own' /\
  forall q other theirs, q <> p -> own_ok q l shared other theirs -> own_ok q l' shared' other theirs.
Proof.
  intros G S O Step. unfold steps in Step. destruct (Nat.ltb_spec p (places w)) as [Lp|]; [|easy].
  destruct (good_place G) as [_ T _ _ _ _ Failure]. destruct a as [c|result|a|a].
  - destruct (resting me) eqn:A, (caught_up me); try easy. unfold resting in A. destruct (at_ me) eqn:E; try easy. simpl in T.
    cbn [andb] in Step. destruct (match c with Push _ => _ | Pop => true end) eqn:Named; [|easy].
    pose proof (calling Shown (marks p (Start c) ++ H) p all l shared me own c) as Call. cbv zeta in Call.
    destruct (on_call _ _ _ _ _). injection Step as <- <- <- <-. destruct Call; auto. rewrite <- T.
    apply (good_mark H l me (Calls c)); auto; [intros h _ _ J; unfold allowed; now rewrite J, T|destruct c; auto|].
    destruct c; simpl; [destruct list_eq_dec; [|easy]; eexists; f_equal|]; eauto.
  - destruct (at_ me) eqn:E; try easy. destruct same_effects as [->|]; [|easy]. injection Step as <- <- <- <-.
    split; [|split; [auto|split; [|auto]]].
    + apply (good_mark H l me (Returns (results me))); simpl; auto. intros h (_ & Pushes & Removed & _) V J.
      unfold allowed, results in *. rewrite J, V. destruct T as [-> |(es & T & ?)]; [auto|]. rewrite T in *.
      do 2 (split; [auto|]). intros F Lone y [I N]. rewrite Pushes in I. now apply N, Removed, Failure.
    + apply (own_stays Shown p l l shared me); auto. split; auto using grows_refl; [|now rewrite E].
      unfold to_push. now destruct T as [-> |(es & -> & _)].
  - destruct (log_step _ _ _ _ _) as [[]|] eqn:L; [|easy]. injection Step as <- <- <- <-.
    pose proof (log_step_is_minor _ _ _ _ _ _ _ G L) as Minor.
    split; [apply (good_log_step _ _ _ _ _ _ _ G) with (3 := L); eauto using is_young, knows|].
    split; [apply (shared_stays Shown l); auto; apply Minor|]. split; [eauto using own_stays|].
    intros q other theirs _. apply (own_stays Shown); auto. destruct Minor. split; eauto using met_grows.
  - cases Step. guards. eapply (stepping Shown); eauto.
Qed.

Lemma holds_always trace : forall s, run Q (steps w Q) trace = Some s -> holds_in (calls_and_returns trace) s.
Proof.
  induction trace as [|[p a] trace IH] using rev_ind; [intros s [= <-]; apply holds_at_first|].
  intros s. unfold run in *. rewrite fold_left_app. cbn [fold_left]. destruct (fold_left _ trace _) as [[[l shared] all]|]; [|easy].
  destruct (IH _ eq_refl) as ((h & V & E & T) & S & O). unfold step.
  destruct (steps _ _ _ _ _) as [[[[l' shared'] me] own]|] eqn:Step; [|easy]. intros [= <-].
  apply (one_step (calls_and_returns trace) p (fun q => fst (all q))) in Step as ((h' & V' & E' & T' & Others) & S' & O' & Rest);
    [|exists h|..]; auto.
  split; [exists h'; split; [|split; [auto|]]|split; [auto|]].
  - rewrite V'. unfold calls_and_returns. rewrite flat_map_app, rev_app_distr. now destruct a.
  - intros q. unfold put. destruct (Nat.eqb_spec q p) as [->|]; auto.
  - intros q. unfold put. destruct (Nat.eqb_spec q p) as [->|]; auto.
Qed.

Theorem queue_is_legal : always_legal ages w Q (steps w Q).
Proof.
  intros trace Runs. destruct (run _ _ trace) as [[[l shared] all]|] eqn:Run; [|easy].
  destruct (holds_always _ _ Run) as ((h & V & [O _] & _) & _). now exists h.
Qed.
End Queue.
