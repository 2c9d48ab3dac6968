---------------------------- MODULE TraceItemLog ----------------------------
(***************************************************************************)
(* What the trace specs of centralk and hybridk share.                     *)
(*                                                                         *)
(* An event gives the word that the Go code accessed, and its content      *)
(* before and after.  The action must access the matching location of the  *)
(* spec, and find and leave the same content there.  Go's words and        *)
(* segment pointers are known only by number, so the first use of each     *)
(* pairs it with a name of the spec, and it must keep that name.           *)
(***************************************************************************)
EXTENDS ItemLog, TraceCursor

VARIABLES words,      \* from the numbers of Go's words to locations
          pointers    \* from the numbers of Go's pointers to segments

names == <<words, pointers>>

NamesInit == CursorInit /\ words = <<>> /\ pointers = (0 :> None)

(* One to one. *)
Fits(map, number, name) == IF number \in DOMAIN map THEN map[number] = name ELSE name \notin Range(map)

Is(action) == Event.action = action

Word(kind, name) ==
    LET location == <<kind, ToString(name)>>
    IN Fits(words, Event.word, location) /\ words' = words @@ (Event.word :> location)

Accesses(kind, name, before, after) ==
    Word(kind, name) /\ Event.old = before /\ Event.new = after /\ UNCHANGED pointers

OnHead    == Accesses("head", <<>>, Version, Version')
OnCell(c) == Accesses("cell", c, cell[c].state, cell'[c].state)

OnLink(s) ==
    LET before == pointers @@ (Event.old :> segment[s].older)
    IN /\ Word("link", s)
       /\ Fits(pointers, Event.old, segment[s].older) /\ Fits(before, Event.new, segment'[s].older)
       /\ pointers' = before @@ (Event.new :> segment'[s].older)

Calls(p) ==
    /\ op'[p].kind = Event.kind
    /\ Event.kind = "push" => op'[p].item = Event.item
    /\ UNCHANGED names

(* Takes the place of Call: the trace says what is called. *)
RecordedCall(p) ==
    /\ Begin(p, IF Event.kind = "push" THEN Push(p, Event.item.key, Event.item.k) ELSE Pop(p))
    /\ UNCHANGED <<script, free>>

(* Whether a step that p has taken, of the action that the event names, is the access recorded. *)
LogStepMatches(p) ==
    \/ Is("End") /\ local[p].result = Event.result /\ UNCHANGED names
    \/ Event.action \in {"LoadHead", "Publish", "CatchUp", "CheckHead"} /\ OnHead
    \/ Event.action \in {"Walk", "EndWalk", "SweepOn"} /\ OnLink(local[p].at)
    \/ Event.action \in {"StartSweep", "Unlink"} /\ OnLink(local[p].kept)
    \/ Event.action \in {"IndexCell", "Inspect"} /\ OnCell(Head(local[p].cells))
    \/ Is("Take") /\ OnCell(local[p].least)
    \/ /\ Event.action \in {"Sift", "ClearFront"}
       /\ OnCell(IF local'[p].pc = "check" THEN local'[p].least
                 ELSE CHOOSE c \in view[p].refs : c \notin view'[p].refs)
=============================================================================
