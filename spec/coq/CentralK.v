(* A model of impl/centralk, with the actions of spec/tla/CentralK.tla, and the claim that it
   is legal. It builds on Legal.v and ItemLog.v, and has no proofs. *)
From Kprio Require Export ItemLog.

(* The Go's state `gone` is Sealed, or Filled with an item that the log has as gone. *)
Inductive cell := Blank | Reserved | Filled (x : item) | Sealed.

(* Shared: the window of each head v that there has been. *)
Record windows := Windows { width : nat -> nat; cells : nat -> nat -> cell }.
Definition store v i c ws := Windows (width ws) (put v (put i c (cells ws v)) (cells ws)).

(* Where a place is in centralk's own code: at cell i of the window of head v. *)
Inductive stage :=
| Outside | Loading | Probing (v : nat) | Reserving (v i : nat) | Filling (v i : nat)
| Sealing (v i : nat) (live : list item) | Closing (v i : nat) (live : list item) (loaded : cell)
| CatchingUp | Scanning (v i : nat) (found : bool).

(* The fields of a Place. `early` has the items that it met in the window of head `early_in`. *)
Record private := Private { now : stage; filling : nat; unindexed : list item; early_in : nat; early : list item }.
Definition enter x own := Private x (filling own) (unindexed own) (early_in own) (early own).
Definition meet v xs own :=
  Private (now own) (filling own) (unindexed own) v (xs ++ if early_in own =? v then early own else []).

(* Each is one atomic access, but for StartGather and Proceed, which is the private work between two
   loops. A push may probe any cells, and give up on the window when it likes. A publication may carry
   any n of the call's next items, be cut into segments in any way, and open a window of any width. *)
Inductive central_action :=
| LoadHead (large_batch : bool) | Probe (i : nat) | Reserve | Fill | LoadToSeal | Seal
| Publish (n : nat) (segments : list (list item)) (next_width : nat)
| CatchUp | Scan | StartGather | Proceed.

Section CentralK.
Variables (w : workload) (first_width : nat).

Definition central_call (p : nat) (ws : windows) me own :=
  match task me with
  | Adding _ => (me, enter Loading own)
  | _ => if empty (unindexed own) then (goto Front me, enter Outside own) else (me, enter CatchingUp own)
  end.

Definition central_step (p : nat) '((l, ws, me, own) : @reach windows private) a :=
  let continue x := Some (l, ws, me, enter x own) in
  match a, now own, to_push me with
  (* A window admits an item only if it is no wider than the item's k. *)
  | LoadHead large_batch, Loading, x :: _ =>
      let v := head l in
      if negb large_batch && (0 <? width ws v) && (width ws v <=? own_k w x)
      then Some (l, ws, me, Private (Probing v) v (if filling own =? v then unindexed own else []) (early_in own) (early own))
      else continue (Sealing v 0 [])
  | Proceed, Loading, [] => Some (l, ws, goto Ending me, enter Outside own)

  (* A push takes effect when it fills a cell, or when it publishes. *)
  | Probe i, Probing v, _ =>
      need i <? width ws v;
      continue match cells ws v i with Blank => Reserving v i | _ => Probing v end
  | Proceed, Probing v, _ => continue (Sealing v 0 [])
  | Reserve, Reserving v i, _ =>
      match cells ws v i with
      | Blank => Some (l, store v i Reserved ws, me, enter (Filling v i) own)
      | _ => continue (Probing v)
      end
  | Fill, Filling v i, x :: _ =>
      match cells ws v i with
      | Reserved => Some (effect_in l 1 me, store v i (Filled x) ws, effect_at 1 me,
                          Private Loading (filling own) (x :: unindexed own) (early_in own) (early own))
      | _ => continue (Sealing v 0 [])
      end

  | LoadToSeal, Sealing v i live, _ =>
      need i <? width ws v;
      continue match cells ws v i with
               | Filled x => Sealing v (i + 1) (if has (gone l) x then live else x :: live)
               | Sealed => Sealing v (i + 1) live
               | open => Closing v i live open
               end
  | Seal, Closing v i live loaded, _ =>
      match loaded, cells ws v i with
      | Blank, Blank | Reserved, Reserved => Some (l, store v i Sealed ws, me, enter (Sealing v (i + 1) live) own)
      | _, _ => continue (Sealing v i live)
      end
  | Publish n segments next_width, Sealing v i live, xs =>
      need width ws v <=? i;
      if v =? head l then
        need (0 <? n) && (n <=? length xs) && same_set (concat segments) (firstn n xs ++ live);
        let l := append segments (effect_in l n me) in
        Some (l, Windows (put (head l) next_width (width ws)) (cells ws), effect_at n me, enter Loading own)
      else continue Loading

  (* Before a pop or a gather, the place reads the log and indexes its own items in the window. *)
  | StartGather, Outside, _ => need resting me; Some (l, ws, goto Gathering me, enter CatchingUp own)
  | CatchUp, CatchingUp, _ =>
      let v := head l in
      let mine := if filling own =? v then unindexed own else [] in
      let me := me |> read l (early own) |> learn mine in
      let own := if filling own =? v then meet v mine own else own in
      let own := Private Outside (filling own) [] (early_in own) (early own) in
      Some match at_ me with
           | Gathering => (l, ws, me, own |> meet v [] |> enter (Scanning v 0 false))
           | _ => (l, ws, goto Front me, own)
           end

  (* The fallback scans the window of the head that the place has read up to, and takes nothing. *)
  | Proceed, Outside, _ =>
      need must_search me;
      let v := seen (reader me) in
      Some (l, ws, goto Searching me, own |> meet v [] |> enter (Scanning v 0 false))
  | Scan, Scanning v i found, _ =>
      need i <? width ws v;
      match cells ws v i with
      | Filled x =>
          if has (gone l) x || has (early own) x then continue (Scanning v (i + 1) found)
          else Some (l, ws, learn [x] me, own |> meet v [x] |> enter (Scanning v (i + 1) true))
      | _ => continue (Scanning v (i + 1) found)
      end
  | Proceed, Scanning v i found, _ => need width ws v <=? i; Some (l, ws, conclude found me, enter Outside own)
  | _, _, _ => None
  end.

Definition centralk :=
  Queue (Windows (put 0 first_width (fun _ => 0)) (fun _ _ => Blank)) (Private Outside 0 [] 0 [])
        (fun _ => early) central_call central_step.
End CentralK.

(* For any number of places, any keys and any k for each item, every run obeys all three rules. *)
Definition CentralKIsLegal : Prop := forall w first_width,
  always_legal central w (centralk w first_width) (steps w (centralk w first_width)).
