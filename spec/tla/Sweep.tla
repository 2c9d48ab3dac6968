-------------------------------- MODULE Sweep --------------------------------
(***************************************************************************)
(* One sweep of the shortest-path solver (sssp/sweep.go). Workers claim    *)
(* nodes by advancing a cursor, and relax those whose labels are under the *)
(* fence. One that lowers a label under the fence relaxes that node too,   *)
(* unless the cursor has yet to pass it. The floor is 0, a claim is one    *)
(* node, and the graph is any with at most MaxArcs arcs.                   *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANTS Workers, N, Weights, MaxArcs, Fence, Fault

ASSUME Fault \in {"none", "cursor read first", "no second relaxation"}

VARIABLES arcs,           \* never changes
          label, cursor,  \* shared
          claimed,        \* for each worker, the nodes whose labels it has yet to read,
          near,           \* the nodes that it is to relax, each with its key,
          offers,         \* the paths that it has yet to offer,
          half            \* and the offer of which it has done one step of two

vars     == <<arcs, label, cursor, claimed, near, offers, half>>
Nodes    == 1..N
Infinite == Fence + 1
Path(node, length) == [node |-> node, length |-> length]
AllArcs  == {a \in [from : Nodes, to : Nodes, weight : Weights] : a.from # a.to}

Init == /\ arcs \in {some \in SUBSET AllArcs : Cardinality(some) <= MaxArcs}
        /\ \E source \in Nodes : label = [v \in Nodes |-> IF v = source THEN 0 ELSE Infinite]
        /\ cursor = 1
        /\ claimed = [w \in Workers |-> {}] /\ near = claimed /\ offers = claimed /\ half = claimed

Idle(w) == claimed[w] = {} /\ near[w] = {} /\ offers[w] = {} /\ half[w] = {}

Claim(w) == /\ Idle(w) /\ cursor <= N
            /\ claimed' = [claimed EXCEPT ![w] = {cursor}] /\ cursor' = cursor + 1
            /\ UNCHANGED <<arcs, label, near, offers, half>>

Read(w) == \E v \in claimed[w] :
    /\ claimed' = [claimed EXCEPT ![w] = {}]
    /\ near' = [near EXCEPT ![w] = IF label[v] < Fence THEN {Path(v, label[v])} ELSE {}]
    /\ UNCHANGED <<arcs, label, cursor, offers, half>>

\* A node whose label has fallen below its key is left to whoever lowered it.
Gather(w) == \E p \in near[w] :
    /\ offers[w] = {} /\ half[w] = {}
    /\ near' = [near EXCEPT ![w] = @ \ {p}]
    /\ offers' = [offers EXCEPT ![w] = {Path(a.to, p.length + a.weight) :
                                           a \in {b \in arcs : b.from = p.node /\ label[p.node] = p.length}}]
    /\ UNCHANGED <<arcs, label, cursor, claimed, half>>

Beats(p)  == p.length < label[p.node]
Lower(p)  == label' = [label EXCEPT ![p.node] = IF Beats(p) THEN p.length ELSE @]
Passed(p) == p.node < cursor /\ Fault # "no second relaxation"

\* Accepting an offer takes two steps: the compare-and-swap, and then a load of the cursor.
FirstStep(w) == \E p \in offers[w] :
    /\ half[w] = {}
    /\ offers' = [offers EXCEPT ![w] = @ \ {p}]
    /\ IF Fault = "cursor read first"
       THEN half' = [half EXCEPT ![w] = {<<p, Passed(p)>>}] /\ UNCHANGED label
       ELSE half' = [half EXCEPT ![w] = {<<p, Beats(p)>>}] /\ Lower(p)
    /\ UNCHANGED <<arcs, cursor, claimed, near>>

SecondStep(w) == \E h \in half[w] :
    LET p     == h[1]
        keeps == h[2] /\ p.length < Fence /\ IF Fault = "cursor read first" THEN Beats(p) ELSE Passed(p)
    IN /\ half' = [half EXCEPT ![w] = {}]
       /\ near' = [near EXCEPT ![w] = IF keeps THEN @ \cup {p} ELSE @]
       /\ IF Fault = "cursor read first" THEN Lower(p) ELSE UNCHANGED label
       /\ UNCHANGED <<arcs, cursor, claimed, offers>>

Next == \E w \in Workers : Claim(w) \/ Read(w) \/ Gather(w) \/ FirstStep(w) \/ SecondStep(w)
Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
\* After the sweep, every node under the fence has been relaxed at its label. So those labels are final.
NoneIsMissed == cursor > N /\ (\A w \in Workers : Idle(w)) =>
                    \A a \in arcs : label[a.from] < Fence => label[a.to] <= label[a.from] + a.weight
=============================================================================
