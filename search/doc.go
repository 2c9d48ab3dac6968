// Package search finds optimal solutions by best-first search on all cores.
//
// [Minimize] and [Maximize] do branch and bound: you say how a node splits, and they keep the best solution, drop
// the nodes that cannot beat it, and break ties. [Path] does A* over any comparable state: you list a state's moves,
// and it keeps the table of states seen and returns the route.
//
// The answer is optimal at any number of workers. Which of several optimal solutions it is, and how many nodes
// it takes, may differ from run to run. A search that is cut short returns its best solution and a true bound
// on the optimum: see [Result]. There is no queue to choose or tune.
//
// Memory grows with the nodes that wait, and in Path with the states seen, so bound a search that may be too large
// with its context or [WithMaxNodes]. docs/search.md states the order of a search exactly, and has its speed.
package search
