(* Runs a recorded trace of centralk or hybridk through its model. *)
From Kprio Require Export ItemLog.
From Kprio Require HybridK CentralK.

(* A word of shared memory. That of a cell is named by its item, or by its spot in a window. *)
Inductive word := HeadWord | Link (s : nat) | CellOf (x : item) | Spot (v i : nat) | Shown (q : nat) | List (q : nat) | Passed (q : nat).
Definition same_word (a b : word) : {a = b} + {a <> b}.
Proof. decide equality; try apply Nat.eq_dec. apply same_item. Defined.

Section Replay.
Context {Shared Private Action : Type}.
Variables (w : workload) (q : @queue Shared Private Action) (proceed : Action).
Variables (own_word : nat -> Private -> Action -> option word) (own_content : log -> Shared -> word -> list nat).

(* An access must touch the same word in the model, and find and leave the same content there. *)
Inductive line :=
| Step (p : nat) (a : @action Action)
| Access (p : nat) (a : @action Action) (touched : word) (before after : list N)
| Return (p : nat) (popped dropped : list item).

Definition place_of (s : @state Shared Private) p := fst (snd s p).

Definition word_of s p a :=
  let me := place_of s p in
  match a, at_ me with
  | InLog (Sift c | ClearFront c | Inspect c | Take (c, _) _), _ => Some (CellOf c)
  | InLog CheckHead, _ => Some HeadWord
  | InLog Walk, _ => Some (Link (cursor (reader me)))
  | InLog StartSweep, _ => Some (Link (seen (reader me)))
  | InLog SweepOn, (Inspecting _ n _ | Keeping n) | InLog Unlink, Unlinking n _ => Some (Link n)
  | Own a, _ => own_word p (snd (snd s p)) a
  | _, _ => None
  end.

Definition contains '((l, shared, _) : @state Shared Private) touched numbers :=
  let content := match touched with
                 | HeadWord => [head l]
                 | Link s => [older l s]
                 | CellOf x => [if has (gone l) x then 1 else 0]
                 | _ => own_content l shared touched
                 end in
  if list_eq_dec N.eq_dec (map N.of_nat content) numbers then true else false.

Definition try s p a := step (steps w q) s (p, a).
Definition or_else {A} (a : option A) (b : unit -> option A) := match a with None => b tt | _ => a end.

(* The Go has no event for Stop and Proceed, so p takes them until the model allows its next action. *)
Fixpoint follow fuel s p (next : state -> action) :=
  match try s p (next s), fuel with
  | Some s', _ => Some (s, s')
  | None, S fuel =>
      match or_else (try s p (InLog Stop)) (fun _ => try s p (Own proceed)) with Some s => follow fuel s p next | None => None end
  | None, 0 => None
  end.

(* Nor has it one for the last step of a walk, which loads no link. *)
Definition end_walk s p := if unread (reader (place_of s p)) =? 1 then try s p (InLog Walk) else Some s.

Definition same_items a b := if list_eq_dec same_item a b then true else false.

Definition accept s l :=
  match l with
  | Step p a => option_map snd (follow 3 s p (fun _ => a))
  | Access p a touched before after =>
      match follow 3 s p (fun _ => a) with
      | Some (s, s') =>
          need match word_of s p a with Some x => if same_word x touched then true else false | None => false end;
          need contains s touched before && contains s' touched after;
          end_walk s' p
      | None => None
      end
  | Return p popped dropped =>
      match follow 3 s p (fun s => End (results (place_of s p))) with
      | Some (s, s') =>
          let es := results (place_of s p) in
          need same_items popped (flat_map (fun e => match e with Popped x => [x] | _ => [] end) es);
          need same_items dropped (flat_map (fun e => match e with Dropped x => [x] | _ => [] end) es);
          Some s'
      | None => None
      end
  end.

(* The lines from the first that the model rejects. The state changes only by `try`, so an accepted trace is a run. *)
Fixpoint rejected s lines :=
  match lines with [] => [] | l :: rest => match accept s l with Some s => rejected s rest | None => lines end end.

Definition replay lines := Z.of_nat (length (rejected (initial q) lines)).
End Replay.

Module OfHybridK.
Export HybridK.

Definition own_word p own a :=
  match a, now own with
  | ShowList, _ => Some (List p)
  | Show, _ => Some (Shown p)
  | (Select c | SpyCell c), _ => Some (CellOf c)
  | (LoadHead | Publish _ | CatchUp), _ => Some HeadWord
  | Spy q, _ => Some (Shown q)
  | SpyPassed, AtMark s | Pass, AtCells s _ _ => Some (Passed (victim s))
  | SpyList, AtList s => Some (List (victim s))
  | _, _ => None
  end.

Definition own_content (_ : log) b touched :=
  match touched with
  | Shown q => [shown b q] | List q => [low (shown_list b q); high (shown_list b q)] | Passed q => [passed b q] | _ => []
  end.

Definition step := @Step hybrid_action.
Definition access := @Access hybrid_action.
Definition ends := @Return hybrid_action.
Definition replay_of w block_size := replay w (hybridk w block_size) Proceed own_word own_content.
End OfHybridK.

Module OfCentralK.
Export CentralK.

Definition own_word (_ : nat) own a :=
  match a, now own with
  | (LoadHead _ | Publish _ _ _ | CatchUp), _ => Some HeadWord
  | Probe i, Probing v | Reserve, Reserving v i | Fill, Filling v i
  | LoadToSeal, Sealing v i _ | Seal, Closing v i _ _ | Scan, Scanning v i _ => Some (Spot v i)
  | _, _ => None
  end.

Definition own_content l ws touched :=
  match touched with
  | Spot v i => [match cells ws v i with Blank => 0 | Reserved => 1 | Filled x => if has (gone l) x then 3 else 2 | Sealed => 3 end]
  | _ => []
  end.

Definition step := @Step central_action.
Definition access := @Access central_action.
Definition ends := @Return central_action.
Definition replay_of w first_width := replay w (centralk w first_width) Proceed own_word own_content.
End OfCentralK.
