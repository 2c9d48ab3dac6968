(* A run of each fault in Traps.v that no order of effects explains. *)
From Kprio Require Import Refute Traps.

Definition by_place {A} (p : nat) (actions : list (@action A)) := map (pair p) actions.

Definition index {A} xs : list (@action A) := map (fun x => InLog (Index (x, []))) xs.
Definition take {A} x : list (@action A) := [InLog (Take (x, []) false); InLog Stop; End [Popped x]].

Module OnCentral.
Import CentralK OfCentral.

Definition push x steps := Start (Push [x]) :: map Own (LoadHead false :: steps ++ [Proceed]) ++ [End []].
Definition fill x i := push x [Probe i; Reserve; Fill].

(* Place 1 finds the log empty. Place 0 pushes keys 1, 2 and 3, of which the second publishes.
   The fallback then takes 3 from the new window, and so skips 1. *)
Definition late_window :=
  by_place 1 [Start Pop; InLog CheckHead] ++
  by_place 0 (fill (0, 0) 0 ++ push (0, 1) [Proceed; LoadToSeal; Publish 1 [[(0, 1)]; [(0, 0)]] 1] ++ fill (0, 2) 0) ++
  by_place 1 ([Own Proceed; Own Scan; Own Proceed] ++ index [(0, 2)] ++ take (0, 2)).
Definition rising := workload_of [[(1%Z, 1); (2%Z, 1); (3%Z, 1)]; []].

Lemma guard_breaks : breaks printed_guard.
Proof. exists rising, 1. apply refute with (fuel := 40) (trace := late_window). now vm_compute. Qed.

Lemma reread_breaks : breaks tail_reread.
Proof. exists rising, 1. apply refute with (fuel := 40) (trace := late_window). now vm_compute. Qed.

(* With k = 0, place 1 knows keys 1 and 5. Place 0 pushes 3 and pops 1. Place 1 loses 1, and takes 5. *)
Lemma no_recheck_breaks : breaks no_recheck.
Proof.
  exists (workload_of [[(1%Z, 0); (5%Z, 0); (3%Z, 0)]; []]), 0.
  pose (publish x := push x [Publish 1 [[x]] 0]).
  pose (look xs := [Start Pop; InLog CheckHead] ++ map (fun _ => InLog Walk) xs ++ @index central_action xs).
  apply refute with (fuel := 40) (trace :=
    by_place 0 (publish (0, 0) ++ publish (0, 1)) ++ by_place 1 (look [(0, 0); (0, 1)]) ++
    by_place 0 (publish (0, 2) ++ look [(0, 0); (0, 1); (0, 2)] ++ take (0, 0)) ++
    by_place 1 (InLog (Take ((0, 0), []) false) :: take (0, 1))).
  now vm_compute.
Qed.

(* Key 1 enters a window of two with k = 1. Place 1 pushes key 5 beside it, and pops that. *)
Lemma own_k_breaks : breaks own_k_window.
Proof.
  exists (workload_of [[(1%Z, 1)]; [(5%Z, 2)]]), 2.
  apply refute with (fuel := 40) (trace :=
    by_place 0 (fill (0, 0) 0) ++
    by_place 1 (fill (1, 0) 1 ++ [Start Pop; Own CatchUp; InLog CheckHead] ++ index [(1, 0)] ++ take (1, 0))).
  now vm_compute.
Qed.
End OnCentral.

Module OnHybrid.
Import HybridK OfHybrid.

Definition show x := [Start (Push [x]); Own ShowList; Own Show; End []].

(* With k = 1, place 0 has pushed key 1, and shows key 0 before it publishes both. Place 1 pops 0,
   so that push has happened. Yet place 2 still skips 1. *)
Lemma spy_breaks : breaks spy_before_publish.
Proof.
  exists (workload_of [[(1%Z, 1); (0%Z, 1)]; []; [(5%Z, 1)]]).
  apply refute with (fuel := 40) (trace :=
    by_place 2 (show (2, 0)) ++ by_place 0 (show (0, 0) ++ [Start (Push [(0, 1)]); Own Show]) ++
    by_place 1 ([Start Pop; InLog CheckHead] ++
                map Own [Proceed; Spy 0; SpyPassed; SpyList; SpyCell (0, 0); SpyCell (0, 1); Proceed; Proceed] ++
                InLog CheckHead :: index [(0, 0); (0, 1)] ++ take (0, 1)) ++
    by_place 2 ([Start Pop; InLog CheckHead] ++ index [(2, 0)] ++ take (2, 0))).
  now vm_compute.
Qed.

(* Keys 2 and 1 are published in one segment, and 1 waits behind 2. *)
Lemma debt_breaks : breaks any_cell_first.
Proof.
  exists (workload_of [[(2%Z, 0); (1%Z, 0)]; []]).
  apply refute with (fuel := 40) (trace :=
    by_place 0 (Start (Push [(0, 0); (0, 1)]) ::
                map Own [Select (0, 0); Select (0, 1); LoadHead; Publish [[(0, 0); (0, 1)]]; ShowList] ++ [End []]) ++
    by_place 1 (Start Pop :: map InLog [CheckHead; Walk; Index ((0, 0), [(0, 1)]); Take ((0, 0), [(0, 1)]) false; Stop] ++
                [End [Popped (0, 0)]])).
  now vm_compute.
Qed.
End OnHybrid.

Import OnCentral OnHybrid.

Theorem TrapsBreakIt_proof : TrapsBreakIt.
Proof. exact (conj guard_breaks (conj reread_breaks (conj no_recheck_breaks (conj own_k_breaks spy_breaks)))). Qed.

Theorem DebtNeedsTheLeast_proof : DebtNeedsTheLeast.
Proof. exact debt_breaks. Qed.
