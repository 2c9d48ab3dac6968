// Package logtrace records runs of centralk and hybridk under the explorer, as
// steps named after the actions of their specs, for TLC and Coq to follow. It
// needs the build tag kprio_explore.
package logtrace
