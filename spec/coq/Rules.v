(* The rules of central and hybrid never count items, yet imply a bound: no two items that age each other have one age. *)
From Kprio Require Export Hindsight.

Lemma age_differs (ages : guarantee) y z pushed : (forall x, ages y x = ages z x) -> ages y y = true -> ages z z = true ->
  In y pushed -> age ages y pushed = age ages z pushed -> y = z.
Proof.
  intros Same Y Z. induction pushed as [|x older IH]; [easy|]. cbn [age].
  destruct (same_item x y) as [->|], (same_item _ z) as [->|]; [auto|now rewrite <- Same, Y|now rewrite Same, Z|].
  rewrite Same. intros [|I] E; [easy|apply IH; [auto|lia]].
Qed.

Lemma pigeonhole {A B} (f : A -> B) l holes : NoDup l -> (forall x, In x l -> In (f x) holes) ->
  (forall x y, In x l -> f x = f y -> x = y) -> length l <= length holes.
Proof.
  intros D Fits Apart. rewrite <- (map_length f). apply NoDup_incl_length; [|now intros ? (x & <- & ?%Fits)%in_map_iff].
  clear Fits. induction D as [|x l N D IH]; constructor; [|auto with datatypes].
  intros (y & E & I)%in_map_iff. apply N. now rewrite (Apart x y (or_introl eq_refl)).
Qed.

Section Rules.
Variables (ages : guarantee) (w : workload).

Lemma busy_is_a_place h p : obeys ages w h -> job_of h p <> Idle -> p < places w.
Proof.
  induction h as [|[q m] h IH]; [easy|]. intros [O A]. simpl. destruct (Nat.eqb_spec q p) as [->|]; [|auto].
  unfold allowed in A. destruct (job_of h p); [now destruct m as [|[]|]|..]; intros _; now apply IH.
Qed.

Lemma effect_at_a_place h p e : obeys ages w ((p, Does e) :: h) -> p < places w.
Proof. intros [O A]. apply (busy_is_a_place h _ O). intros E. unfold allowed in A. rewrite E in A. now destruct e. Qed.

Lemma pusher_is_a_place h y : obeys ages w h -> In y (pushes h) -> pusher y < places w.
Proof.
  induction h as [|[q m] h IH]; [easy|]. intros O. specialize (IH (proj1 O)). destruct m as [|[]|]; auto.
  intros [<-|]; [|auto]. pose proof (effect_at_a_place _ _ _ O). destruct O as [_ A]. unfold allowed in A.
  destruct (job_of h q) as [|[]|]; try easy. lia.
Qed.

Lemma passes_by_count n h : obeys ages w h ->
  (forall p pushed ys, p < places w -> NoDup ys ->
     (forall y, In y ys -> In y pushed /\ pusher y < places w /\ may_skip ages w p pushed y) -> length ys <= n) ->
  passes_at_most n (smaller w) h.
Proof.
  intros O Count newer p e older ys -> D Ys. apply obeys_older in O.
  apply (Count p (pushes older)); [now apply effect_at_a_place in O|auto|]. intros y [L Beats]%Ys. destruct O as [O A].
  split; [apply L|]. split; [apply (pusher_is_a_place _ _ O), L|].
  unfold allowed in A. destruct e, (job_of older p); try easy; now apply A.
Qed.
End Rules.

Theorem CentralSkipsAtMostK_proof : CentralSkipsAtMostK.
Proof.
  intros w k h K O. apply (passes_by_count _ _ _ _ O). intros p pushed ys _ D Ys.
  rewrite <- (seq_length k 0). apply (pigeonhole (fun y => age central y pushed)); [auto|..].
  - intros y (_ & _ & [_ ?]%may_skip_spec)%Ys. specialize (K y). apply in_seq. lia.
  - intros y z [? _]%Ys. now apply age_differs.
Qed.

Theorem HybridSkipsAtMostOthersK_proof : HybridSkipsAtMostOthersK.
Proof.
  intros w k h K O. apply (passes_by_count _ _ _ _ O). intros p pushed ys L D Ys.
  replace ((places w - 1) * k) with (length (list_prod (seq 0 p ++ seq (S p) (places w - S p)) (seq 0 k)))
    by (rewrite prod_length, app_length, !seq_length; f_equal; lia).
  apply (pigeonhole (fun y => (pusher y, age hybrid y pushed))); [auto|..].
  - intros y (_ & ? & []%may_skip_spec)%Ys. specialize (K y). rewrite in_prod_iff, in_app_iff, !in_seq. lia.
  - intros y z [? _]%Ys [= E A]. apply (age_differs hybrid y z pushed); auto; unfold hybrid; rewrite ?E; auto using Nat.eqb_refl.
Qed.

Theorem RulesAreReached_proof : RulesAreReached.
Proof. now vm_compute. Qed.
