(* Rule 2 for structk. Spec.v lets a pop give up as soon as it has found its own place and the stores
   empty. This file adds the rest of Place.steal: first it tries every other place's slot. It has no proofs. *)
From Kprio Require Export Spec.

(* The slots that a failing pop has yet to try, and the one in which it has just seen items,
   with whether another place has taken a step since. *)
Record round := Round { untried : list nat; spotted : option (nat * bool) }.
Definition disturb r := Round (untried r) (option_map (fun seen => (fst seen, true)) (spotted r)).

(* Here a compare-and-swap on a slot fails only if another place has taken a step since the load. *)
Definition steal P s r p a :=
  match a, spotted r with
  | Check (Some []), _ => Some (Round (except p (seq 0 P)) None)
  | Spot q, None =>
      need negb (q =? p);
      Some (if same_op (op s q) Idle then if empty (held (hands s q)) then Round (except q (untried r)) None
                                          else Round (untried r) (Some (q, false))
            else Round (except q (untried r)) None)
  | RobFails q, Some (seen, true) => need q =? seen; Some (Round (except q (untried r)) None)
  | Rob q, Some (seen, _) => need q =? seen; Some (Round [] None)
  | (Spot _ | RobFails _ | Rob _), _ => None
  | PutDown (Popped []), _ => need empty (untried r); Some r
  | _, _ => if same_op (op s p) (Popped []) then None else Some r
  end.

Definition thorough P k '((s, rounds) : state * (nat -> round)) '((p, a) : event) :=
  match structk P k s (p, a), steal P s (rounds p) p a with
  | Some next, Some r => Some (next, put p r (fun q => disturb (rounds q)))
  | _, _ => None
  end.

Definition outset := (initial, fun _ : nat => Round [] None).
Definition thorough_run P k trace :=
  fold_left (fun before e => match before with Some s => thorough P k s e | None => None end) trace (Some outset).

(* Such a run is a run of Spec.v, so the claims there hold of it too. *)
Definition ThoroughRunsAreRuns : Prop := forall P k t s rounds,
  thorough_run P k t = Some (s, rounds) -> run (structk P k) t = Some s.

(* If all places are idle, and p alone then takes steps in which a pop returns nothing, no item is live. *)
Definition LonePopFindsAnItem : Prop := forall P k before s p steps,
  run (structk P k) before = Some s -> (forall q, op s q = Idle) ->
  let t := before ++ map (pair p) steps in
  thorough_run P k (t ++ [(p, PutDown (Popped []))]) <> None -> live t = [].
