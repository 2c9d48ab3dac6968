(* What dominates an item has a smaller key, so the bounds on smaller keys apply. *)
From Kprio Require Bound HybridLegal CentralLegal.
From Kprio Require Import Pareto Rules ItemLog.

Lemma legal_is_pareto {S P A} ages w (q : @queue S P A) rho : always_legal ages w q (steps w q) ->
  (forall h, obeys ages w h -> passes_at_most rho (smaller w) h) -> pareto_on_log ages w q rho.
Proof.
  intros Legal Bound dominates Extends trace (h & V & O)%Legal. exists h. do 2 (split; [auto|]).
  intros newer p e older ys E D Ys. apply (Bound h O newer p e older ys E D). intros y []%Ys. unfold smaller. destruct e; auto.
Qed.

Import Bound.

Lemma structk_is_pareto : pareto_structk.
Proof.
  intros P k dominates Extends t p xs (before & since & E & Inside & May)%SkipsAtMostRho_proof.
  exists before, since. do 2 (split; [auto|]). intros earlier x later ->.
  assert (Each : each_skips (rho P k) (live before) (earlier ++ x :: later) = true) by now destruct earlier.
  clear - Each Extends. revert Each. generalize (live before). induction earlier as [|y earlier IH]; intros l; cbn [app each_skips minus].
  - intros [[_ Few%Nat.leb_le]%andb_prop _]%andb_prop. refine (Nat.le_trans _ _ _ (count_mono _ _ _ _) Few). intros y ?%Extends. order.
  - intros [_ ?]%andb_prop. auto.
Qed.

Theorem ParetoGuarantee_proof : ParetoGuarantee.
Proof.
  split; [|split; [|exact structk_is_pareto]].
  - intros w k K. apply legal_is_pareto; [apply CentralLegal.CentralKIsLegal_proof|].
    intros h. now apply Rules.CentralSkipsAtMostK_proof.
  - intros w k block_size K Size. apply legal_is_pareto; [now apply HybridLegal.HybridKIsLegal_proof|].
    intros h. now apply Rules.HybridSkipsAtMostOthersK_proof.
Qed.
