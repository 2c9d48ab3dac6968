// Package coq holds the proofs that centralk, hybridk and structk are legal, for
// every number of places and every k. The first files in _CoqProject have the
// models and the claims, and are all that needs reading. The tests check the
// proofs with coqc, and replay traces of the Go through the models.
package coq
