// Package tla holds the TLA+ specs of the queues and the scheduler, the
// manifest of their models, and the tests that run TLC on them. It exports
// nothing. See docs/verification.md.
//
//	go test ./spec/tla/                                      # the quick set
//	go test ./spec/tla/ -run Models -deep -timeout 30m       # the deep set
//	go test ./spec/tla/ -run Traces -tags kprio_explore      # the Go code against the specs
package tla
