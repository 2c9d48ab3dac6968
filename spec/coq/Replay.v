(* Runs a recorded trace of the Go through the step functions of Spec.v and Lone.v. *)
From Kprio Require Export Lone.

(* A line is a step, or something that the Go held and the model must hold too. *)
Inductive line :=
| Does (p : nat) (a : action)
| HandIs (p : nat) (near far : list item)
| StoreIs (p : nat) (items : list item)
| AlertIs (p : nat) (set : bool)
| BoundsAre (p : nat) (floor fence : bound).

Definition same_items a b := part_of a b && part_of b a.
Definition same_bound a b := at_most a b && at_most b a.

Definition agrees s l :=
  match l with
  | Does _ _ => true
  | HandIs p n f => same_items (near (hands s p)) n && same_items (far (hands s p)) f
  | StoreIs p xs => same_items (items (root s p)) xs
  | AlertIs p set => eqb (alert s p) set
  | BoundsAre p a b => same_bound (floor s p) a && same_bound (fence s p) b
  end.

(* The lines from the first that the model rejects. *)
Fixpoint rejected P k s lines :=
  match lines with
  | [] => []
  | Does p a :: rest => match thorough P k s (p, a) with Some next => rejected P k next rest | None => lines end
  | l :: rest => if agrees (fst s) l then rejected P k s rest else lines
  end.

Definition events := flat_map (fun l => match l with Does p a => [(p, a)] | _ => [] end).

(* So the claims of Spec.v and Lone.v hold of a trace that is accepted. *)
Lemma accepted_runs P k lines : rejected P k outset lines = [] -> thorough_run P k (events lines) <> None.
Proof.
  unfold thorough_run. generalize outset. induction lines as [|l rest IH]; intros s; [easy|].
  destruct l; cbn [rejected events flat_map app fold_left]; [destruct (thorough P k s _); [apply IH|easy] | ..];
    match goal with |- (if ?c then _ else _) = _ -> _ => destruct c; [apply IH|easy] end.
Qed.

Fixpoint most_skipped l (t : list event) :=
  match t with
  | [] => 0
  | e :: rest =>
      max match snd e with Check (Some (x :: _)) => count (under (At (key x))) l | _ => 0 end
          (most_skipped (effect l e) rest)
  end.

(* How many lines are rejected, and the most that a pop which found an item skipped. *)
Definition replay P k lines :=
  (Z.of_nat (length (rejected P k outset lines)), Z.of_nat (most_skipped [] (events lines))).
