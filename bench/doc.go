// Package bench times kprio beside other Go libraries. It is a module of its
// own, so that they stay out of kprio's go.mod. docs/performance.md has the
// commands and the results.
package bench
