---------------------------- MODULE TraceCursor ----------------------------
(***************************************************************************)
(* Walks the traces that the explorer recorded from the Go code.  A trace  *)
(* spec extends this and an algorithm, and conjoins Advance with the       *)
(* action that Event names.  A trace is accepted if some behaviour         *)
(* consumes all of it, which the test learns from what Progress prints.    *)
(***************************************************************************)
EXTENDS Integers, Sequences, TLC

CONSTANT Traces        \* a sequence of sequences of events

VARIABLES trace,       \* which one this behaviour follows
          consumed     \* how many of its events

cursor == <<trace, consumed>>

(* TLC evaluates a definition once, but a substituted constant at every use. *)
Recorded == Traces

CursorInit == trace \in DOMAIN Recorded /\ consumed = 0
Event      == Recorded[trace][consumed + 1]
Advance    == consumed < Len(Recorded[trace]) /\ consumed' = consumed + 1 /\ UNCHANGED trace
Progress   == PrintT(<<"consumed", trace, consumed>>)
=============================================================================
