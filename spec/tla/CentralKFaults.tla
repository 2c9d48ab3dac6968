--------------------------- MODULE CentralKFaults ---------------------------
(***************************************************************************)
(* Faults, each of which a model puts in place of a definition of CentralK *)
(* or ItemLog.  They show that the properties can fail, and that the models*)
(* are large enough for it.                                                *)
(***************************************************************************)
EXTENDS CentralK

(* The paper's fallback takes the item that it finds, with no further look at *)
(* the tail.  Alone that is sound, and the next two faults start from it.     *)
TakeFromWindow(p) ==
    /\ At(p, "found")
    /\ view' = [view EXCEPT ![p].refs = {Head(local[p].cells)}]
    /\ Goto(p, [pc |-> "take", least |-> Head(local[p].cells)])
    /\ UNCHANGED <<clients, cell, log, own>>

(* Both let the fallback read the head again, one step after the check. *)
RereadingFallback(p) == {[pc |-> "reread"]}

Reread(p, window) ==
    /\ At(p, "reread") /\ GotoAny(p, Scanning(p, window, {}))
    /\ UNCHANGED <<clients, cell, log, view, own>>

(* The printed guard admits just the items placed after the tail moved. *)
PrintedGuardNext ==
    \E p \in Places : Step(p) \/ Reread(p, IF Version > view[p].version THEN Window(Version) ELSE <<>>)

(* The fallback scans the window of whatever head is current. *)
TailRereadNext == \E p \in Places : Step(p) \/ Reread(p, Window(Version))

PrintedGuardSpec == Init /\ [][PrintedGuardNext]_vars
TailRereadSpec   == Init /\ [][TailRereadNext]_vars

(* After it loses an item, a pop tries the next without a look at the head. *)
NoRecheck(p) ==
    LET rest == view[p].refs \ {local[p].least}
    IN IF rest = {} THEN {Front} ELSE {[pc |-> "take", least |-> c] : c \in Least(rest)}

(* A push goes by its own k, however wide the window that others are filling. *)
AdmitsAnyWidth(width, k) == k > 0

AdmitsOneTooWide(width, k) == width <= k + 1

(* A push that has reserved a cell may fill it after its publication. *)
SealsOnlyBlank(state) == state = "blank"

(* Sealing waits for a push that has reserved the cell. *)
SealThatWaits(p) ==
    /\ At(p, "close")
    /\ LET c == Head(local[p].cells)
       IN IF cell[c].state = "blank"
          THEN cell' = [cell EXCEPT ![c].state = "gone"] /\ Goto(p, Sealing(local[p].head, Tail(local[p].cells)))
          ELSE UNCHANGED cell /\ Goto(p, Sealing(local[p].head, local[p].cells))
    /\ UNCHANGED <<clients, log, view, own>>

(* A pop does not see that it has lost the race. *)
LoserReturnsToo(p) == Ending(p, cell[local[p].least].item)

(* A sweep judges a segment by its first cell. *)
FirstCellGone(p) == local[p].cells # segment[local[p].at].cells

(* As in the paper, the fallback tries one random cell. *)
OneCellFallback(p) == UNION {Scanning(p, <<c>>, {}) : c \in Range(Window(view[p].version))}
=============================================================================
