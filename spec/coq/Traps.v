(* The five traps in the paper's listings, and a slip in a view in debt, each as a change to one step
   of our models. The claim is that each has a run that is not legal. This file has no proofs. *)
From Kprio Require Export ItemLog.
From Kprio Require HybridK CentralK.

Module OfCentral.
Import CentralK.

Definition fault := workload -> @protocol windows private central_action -> @protocol windows private central_action.
Definition breaks (f : fault) := exists w k, ~ always_legal central w (centralk w k) (f w (steps w (centralk w k))).

(* The paper's fallback reads the tail again, starts where `first` says, and takes what it finds at once. *)
Definition fallback (first : log -> windows -> place -> nat) : fault := fun _ ours p '((l, ws, me, own) as r) a =>
  match a, now own, ours p r a with
  | Own Proceed, Outside, Some (_, _, me', own') => Some (l, ws, me', enter (Scanning (head l) (first l ws me) false) own')
  | Own Proceed, Scanning _ _ true, Some (_, _, me', own') => Some (l, ws, goto Taking me', own')
  | _, _, next => next
  end.

Definition tail_reread := fallback (fun _ _ _ => 0).

(* The printed guard is inverted: it admits just the items placed after the tail moved. *)
Definition printed_guard := fallback (fun l ws me => if head l =? seen (reader me) then width ws (head l) else 0).

(* After it loses an item, a pop tries the next without a look at the log. *)
Definition no_recheck : fault := fun _ ours p r a =>
  match a, ours p r a with
  | InLog (Take _ false), Some (l, ws, me, own) => Some (l, ws, goto Taking me, own)
  | _, next => next
  end.

(* A push goes by its own k, however wide the window that others are filling. *)
Definition own_k_window : fault := fun w ours p '((l, ws, _, _) as r) a =>
  match a with
  | Own (LoadHead _ as load) =>
      central_step (Workload (places w) (key w) (fun x => if own_k w x =? 0 then 0 else width ws (head l))) p r load
  | _ => ours p r a
  end.
End OfCentral.

Module OfHybrid.
Import HybridK.

Definition fault := workload -> @protocol boards private hybrid_action -> @protocol boards private hybrid_action.
Definition breaks (f : fault) := exists w, ~ always_legal hybrid w (hybridk w 32) (f w (steps w (hybridk w 32))).

(* The push that publishes first adds its item to the local list. *)
Definition spy_before_publish : fault := fun _ ours p '((l, b, me, own) as r) a =>
  match a, now own with
  | Own Show, Selecting _ _ => Some (l, Boards (put p (pushed (writes own)) (shown b)) (shown_list b) (passed b), me, own)
  | _, _ => ours p r a
  end.

(* A view in debt indexes any cell of a segment first, where it should the least. *)
Definition any_cell_first : fault := fun w ours p r a =>
  match a with
  | InLog (Index _) => steps (Workload (places w) (fun _ => 0%Z) (own_k w)) (hybridk w 32) p r a
  | _ => ours p r a
  end.
End OfHybrid.

Import OfCentral OfHybrid.

Definition TrapsBreakIt : Prop :=
  OfCentral.breaks printed_guard /\ OfCentral.breaks tail_reread /\ OfCentral.breaks no_recheck /\
  OfCentral.breaks own_k_window /\ OfHybrid.breaks spy_before_publish.

Definition DebtNeedsTheLeast : Prop := OfHybrid.breaks any_cell_first.
