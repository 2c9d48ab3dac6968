(* Shows that a short history is not legal, by trying every order of effects. *)
From Kprio Require Export Rules LogInvariant.

Section Refute.
Variables (ages : guarantee) (w : workload).

Definition live_items h := filter (fun x => negb (has (removed h) x)) (pushes h).

Lemma in_live_items h x : In x (live_items h) <-> live h x.
Proof. unfold live_items. now rewrite filter_In, negb_true_iff, <- not_true_iff_false, has_in. Qed.

(* Among these is every effect that the rules allow. *)
Definition effects h p :=
  let pinned := filter (fun y => negb (skippable ages w p (pushes h) y)) (live_items h) in
  match job_of h p with
  | Adding (x :: _) => [Pushed x]
  | Removing so_far =>
      if existsb (fun e => match e with Failed => true | _ => false end) so_far then []
      else (if empty pinned then [Failed] else []) ++
           flat_map (fun x => if least w x pinned then [Popped x; Dropped x] else []) (live_items h)
  | _ => []
  end.

Lemma all_effects h p e : allowed ages w h p (Does e) -> In e (effects h p).
Proof.
  unfold allowed, effects. set (pinned := filter _ _).
  assert (Pinned : forall y, In y pinned -> live h y /\ ~ may_skip ages w p (pushes h) y).
  { intros y [?%in_live_items N]%filter_In. unfold may_skip. now destruct (skippable _ _ _ _ _). }
  destruct (job_of h p) as [|[]|so_far]; try (now destruct e); [destruct e; try easy; intros [-> _]; now left|].
  destruct (existsb _ so_far) eqn:F; [apply existsb_exists in F as ([] & ? & ?); now destruct e|].
  rewrite in_app_iff, in_flat_map. destruct e; [easy|..].
  1,2: intros (_ & L & Rule); right; exists x; rewrite in_live_items; replace (least w x pinned) with true; simpl; auto;
       symmetry; apply forallb_forall; intros y [Y N]%Pinned; apply Z.leb_le, Z.nlt_ge; auto.
  intros [_ Rule]. left. destruct pinned as [|y]; [now left|]. destruct (Pinned y) as [? []]; auto with datatypes.
Qed.

Definition fits h p m :=
  match m, job_of h p with
  | Returns _, Adding rest => empty rest
  | Returns result, Removing so_far => if same_effects result so_far then true else false
  | _, _ => true
  end.

Lemma allowed_fits h p m : allowed ages w h p m -> fits h p m = true.
Proof. unfold allowed, fits. destruct m, (job_of h p) as [|[]|]; try easy. now destruct same_effects. Qed.

(* Whether no history that begins as h goes on to show `rest`, which is oldest first. *)
Fixpoint hopeless fuel h rest :=
  match fuel, rest with
  | S fuel, (p, m) :: later =>
      (if fits h p m then hopeless fuel ((p, m) :: h) later else true) &&
      forallb (fun q => forallb (fun e => hopeless fuel ((q, Does e) :: h) rest) (effects h q)) (seq 0 (places w))
  | _, _ => false
  end.

Lemma hopeless_is_right fuel : forall h more, hopeless fuel h (visible more) = true -> ~ obeys ages w (rev more ++ h).
Proof.
  induction fuel as [|fuel IH]; [easy|]. intros h [|[p m] more] Hopeless; [easy|].
  simpl rev. rewrite <- app_assoc. intros O. pose proof (obeys_older _ _ _ _ O) as First. revert O. apply IH.
  destruct m; cbn [visible filter snd] in Hopeless; fold (visible more) in Hopeless.
  1,3: apply andb_prop in Hopeless as [Next _]; now rewrite (allowed_fits _ _ _ (proj2 First)) in Next.
  destruct (visible more) as [|[]]; [easy|]. apply andb_prop in Hopeless as [_ All]. rewrite forallb_forall in All.
  pose proof (effect_at_a_place _ _ _ _ _ First). specialize (All p ltac:(apply in_seq; lia)).
  rewrite forallb_forall in All. apply All, all_effects, First.
Qed.

Lemma visible_rev h : visible (rev h) = rev (visible h).
Proof.
  unfold visible. induction h as [|m h IH]; [auto|]. simpl. rewrite filter_app, IH. simpl.
  destruct (snd m); now rewrite ?app_nil_r.
Qed.

Lemma refute {S P A} (q : @queue S P A) f fuel trace :
  match run q f trace with Some _ => hopeless fuel [] (rev (calls_and_returns trace)) | None => false end = true ->
  ~ always_legal ages w q f.
Proof.
  intros Hopeless Legal. destruct (Legal trace) as (h & V & O); destruct (run q f trace); try easy.
  rewrite <- V, <- visible_rev in Hopeless. apply hopeless_is_right in Hopeless. now rewrite rev_involutive, app_nil_r in Hopeless.
Qed.
End Refute.
