------------------------------- MODULE Search -------------------------------
(***************************************************************************)
(* Why package search finds the optimum, and why the bounds that it gives  *)
(* are true: the survey of a running search (run.go, frontier.go), the     *)
(* bound after a stop, and the insert into the table of states (table.go). *)
(*                                                                         *)
(* It is A* on one small graph, whose estimate is inconsistent. Branch and *)
(* bound is the case in which no state is reached twice. The queue is a    *)
(* set from which a pop may take anything, and whose least node a survey   *)
(* can read in one step (LeastOfPlace in HandsProperties). The growth of   *)
(* the table, in a pause, is left out.                                     *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANTS Workers, Fault

ASSUME Fault \in {"none", "survey takes no locks", "survey ignores batches", "incumbent read first",
                  "stopped node forgotten", "slot stored blindly"}

Moves == {<<"start", "a", 3>>, <<"start", "b", 1>>, <<"b", "a", 1>>, <<"a", "goal", 1>>, <<"b", "goal", 4>>}
Estimate(state) == IF state = "b" THEN 2 ELSE 0
Optimum  == 3
Infinity == 99

\* A node is a visit: a state, and the cost of a route to it.
Visit(state, cost) == [state |-> state, cost |-> cost]
None        == Visit("none", Infinity)
Root        == Visit("start", 0)
Bound(v)    == v.cost + Estimate(v.state)
Children(v) == {Visit(m[2], v.cost + m[3]) : m \in {m \in Moves : m[1] = v.state}}
Min(S)      == CHOOSE n \in S : \A m \in S : n <= m
Least(S)    == Min({Bound(v) : v \in S} \cup {Infinity})

VARIABLES
    queue,
    me,         \* me[w] is private to worker w, but for held
    slot,       \* slot[s] is the visit that the table names for state s
    entered,    \* every visit that has been in a slot
    outdated,   \* those that are marked as having lost it
    best,       \* the incumbent's cost
    stopped,
    survey

vars == <<queue, me, slot, entered, outdated, best, stopped, survey>>

Init ==
    /\ queue = {Root}
    /\ me = [w \in Workers |-> [pc |-> "between", batch |-> {}, held |-> Infinity, current |-> None,
                                arrivals |-> {}, new |-> None, old |-> None]]
    /\ slot = [s \in {"a", "b", "goal"} |-> None]
    /\ entered = {} /\ outdated = {} /\ best = Infinity /\ stopped = FALSE
    /\ survey = [pc |-> "idle", locked |-> {}, unread |-> {}, bound |-> Infinity]

table == <<slot, entered, outdated>>
At(w, pc)   == me[w].pc = pc
Unpaused(w) == w \notin survey.locked

-----------------------------------------------------------------------------
(* A worker uses the queue under its own lock, so each use is one step. *)

Refill(w) ==
    /\ At(w, "between") /\ ~stopped /\ Unpaused(w)
    /\ \E taken \in SUBSET (queue \cup me[w].batch) :
        /\ queue' = (queue \cup me[w].batch) \ taken
        /\ me' = [me EXCEPT ![w].batch = taken, ![w].held = Least(taken)]
    /\ UNCHANGED <<table, best, stopped, survey>>

Publish(w) ==
    /\ At(w, "expanding") /\ Unpaused(w) /\ me[w].batch # {}
    /\ queue' = queue \cup me[w].batch
    /\ me' = [me EXCEPT ![w].batch = {}]
    /\ UNCHANGED <<table, best, stopped, survey>>

Begin(w) ==
    /\ At(w, "between") /\ ~stopped
    /\ \E v \in me[w].batch :
        me' = IF v \in outdated \/ Bound(v) >= best THEN [me EXCEPT ![w].batch = @ \ {v}]
              ELSE [me EXCEPT ![w].batch = @ \ {v}, ![w].pc = "expanding", ![w].current = v, ![w].arrivals = Children(v)]
    /\ UNCHANGED <<queue, table, best, stopped, survey>>

Load(w) ==
    /\ At(w, "expanding")
    /\ \E v \in me[w].arrivals :
        me' = IF slot[v.state].cost <= v.cost THEN [me EXCEPT ![w].arrivals = @ \ {v}]
              ELSE [me EXCEPT ![w].pc = "swap", ![w].new = v, ![w].old = slot[v.state]]
    /\ UNCHANGED <<queue, table, best, stopped, survey>>

Swap(w) == LET v == me[w].new IN
    /\ At(w, "swap")
    /\ IF slot[v.state] = me[w].old \/ Fault = "slot stored blindly"
       THEN /\ slot' = [slot EXCEPT ![v.state] = v] /\ entered' = entered \cup {v}
            /\ me' = [me EXCEPT ![w].pc = "mark", ![w].arrivals = @ \ {v}]
       ELSE /\ me' = [me EXCEPT ![w].pc = "expanding", ![w].new = None, ![w].old = None]
            /\ UNCHANGED <<slot, entered>>
    /\ UNCHANGED <<queue, outdated, best, stopped, survey>>

Mark(w) ==
    /\ At(w, "mark")
    /\ outdated' = (outdated \cup {me[w].old}) \ {None}
    /\ me' = [me EXCEPT ![w].pc = "settle", ![w].old = None]
    /\ UNCHANGED <<queue, slot, entered, best, stopped, survey>>

Settle(w) == LET v == me[w].new IN
    /\ At(w, "settle")
    /\ best' = IF v.state = "goal" THEN Min({best, v.cost}) ELSE best
    /\ me' = [me EXCEPT ![w].pc = "expanding", ![w].new = None, ![w].batch = IF v.state = "goal" THEN @ ELSE @ \cup {v}]
    /\ UNCHANGED <<queue, table, stopped, survey>>

\* After the stop a node may end with its work undone, so it stays current.
End(w) ==
    /\ At(w, "expanding") /\ (me[w].arrivals = {} \/ stopped)
    /\ me' = [me EXCEPT ![w].pc = "between", ![w].arrivals = {},
                        ![w].current = IF stopped /\ Fault # "stopped node forgotten" THEN @ ELSE None]
    /\ UNCHANGED <<queue, table, best, stopped, survey>>

\* To keep the model small, a run has a stop or a survey, and not both.
Stop == survey.pc = "idle" /\ stopped' = TRUE /\ UNCHANGED <<queue, me, table, best, survey>>

-----------------------------------------------------------------------------
Surveyed(next) == survey' = next /\ UNCHANGED <<queue, me, table, best, stopped>>

StartSurvey ==
    /\ survey.pc = "idle" /\ ~stopped
    /\ Surveyed([survey EXCEPT !.pc = "pausing", !.bound = IF Fault = "incumbent read first" THEN best ELSE @])

Lock(w) == survey.pc = "pausing" /\ Unpaused(w) /\ Surveyed([survey EXCEPT !.locked = @ \cup {w}])

ReadQueue ==
    /\ survey.pc = "pausing" /\ (survey.locked = Workers \/ Fault = "survey takes no locks")
    /\ Surveyed([survey EXCEPT !.pc = "reading", !.unread = IF Fault = "survey ignores batches" THEN {} ELSE Workers,
                               !.bound = Min({IF Fault = "incumbent read first" THEN @ ELSE best, Least(queue)})])

ReadHeld(w) == w \in survey.unread /\ Surveyed([survey EXCEPT !.unread = @ \ {w}, !.bound = Min({@, me[w].held})])

Next ==
    \/ \E w \in Workers : Refill(w) \/ Publish(w) \/ Begin(w) \/ Load(w) \/ Swap(w) \/ Mark(w) \/ Settle(w) \/ End(w)
    \/ Stop \/ StartSurvey \/ ReadQueue \/ \E w \in Workers : Lock(w) \/ ReadHeld(w)

\* The model ends with its survey, so it has no step for the end of the pause.
Spec == Init /\ [][Next \/ UNCHANGED vars]_vars

-----------------------------------------------------------------------------
SurveyIsTrue == survey.pc = "reading" /\ survey.unread = {} => survey.bound <= Optimum

\* When no node is running, the result's bound is true. If no node is left either, that makes best the optimum.
ResultIsTrue ==
    (\A w \in Workers : At(w, "between")) =>
        Min({best, Least(queue \cup UNION {me[w].batch \cup {me[w].current} : w \in Workers})}) <= Optimum

SlotIsCheapest == \A v \in entered : slot[v.state].cost <= v.cost /\ slot[v.state] \notin outdated
=============================================================================
