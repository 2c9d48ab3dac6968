(* The claim that each bounded queue is a relaxed Pareto queue. This file has no proofs.

   `dominates y x` may be any relation, such as: no cost of y is above that of x, and one is below.
   The keys must extend it: if y dominates x, its key is strictly smaller. Then at most rho live
   items dominate what a pop returns. Keys are integers, which can number the items of a run in any order. *)
From Kprio Require Spec HybridK CentralK.
From Kprio Require Import ItemLog.

(* Every run is legal by an order of effects in which each pop passes over at most rho items that dominate its own. *)
Definition pareto_on_log {S P A} ages w (q : @queue S P A) rho := forall dominates : item -> item -> Prop,
  (forall y x, dominates y x -> (key w y < key w x)%Z) ->
  forall trace, run q (steps w q) trace <> None ->
  exists h, visible h = calls_and_returns trace /\ obeys ages w h /\ passes_at_most rho dominates h.

Definition pareto_centralk := forall w k, k_at_most w k -> pareto_on_log central w (CentralK.centralk w k) k.

Definition pareto_hybridk := forall w k block_size, k_at_most w k -> 0 < block_size ->
  pareto_on_log hybrid w (HybridK.hybridk w block_size) ((places w - 1) * k).

Import Spec.

(* A pop that returns xs had a moment within its call at which it could return each of them in turn. *)
Definition pareto_structk := forall P k (dominates : item -> item -> bool),
  (forall y x, dominates y x = true -> (key y < key x)%Z) ->
  forall t p xs, run (structk P k) (t ++ [(p, PutDown (Popped xs))]) <> None ->
  exists before since,
    t = before ++ (p, Check (Some xs)) :: since /\ (forall call, ~ In (p, PickUp call) since) /\
    forall earlier x later, xs = earlier ++ x :: later ->
      count (fun y => dominates y x) (minus (live before) earlier) <= rho P k.

Definition ParetoGuarantee : Prop := pareto_centralk /\ pareto_hybridk /\ pareto_structk.
