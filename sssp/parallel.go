package sssp

import (
	"context"
	"fmt"
	"math/bits"
	"runtime"
	"slices"
	"strings"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/seq"
	"github.com/kprio/kprio/sssp/internal/length"
)

// Options tell [Solve] how to schedule its tasks. They change its speed, and never its distances.
// Start from [DefaultOptions].
type Options struct {
	Workers int
	Queue   kprio.Queue
	K       int // see [kprio.WithK]; 0 is strict priority order

	// Nearby lets a task go on to relax the nodes that it finds close by, where the graph is like a
	// road map and one node is too little work for a task. That saves time and wastes relaxations.
	// Without it, with one worker, or with K = 0, each task is one node, as in the paper.
	Nearby bool
}

// DefaultOptions returns options that suit most graphs, with a worker for each core. K is 512 on up
// to four cores and falls to 64 on many, because the waste follows K times the workers.
func DefaultOptions() Options {
	workers := runtime.GOMAXPROCS(0)
	return Options{Workers: workers, Queue: kprio.StructK, K: min(512, max(64, 2048/workers)), Nearby: true}
}

// Check returns the error that [Solve] would for these options, so that a program can refuse them
// before it loads a graph.
func (o Options) Check() error {
	switch {
	case o.Workers < 1 || o.Workers > kprio.MaxWorkers:
		return fmt.Errorf("workers is %d, but must be from 1 to %d", o.Workers, kprio.MaxWorkers)
	case o.K < 0 || o.K > kprio.MaxK:
		return fmt.Errorf("k is %d, but must be from 0 to %d", o.K, kprio.MaxK)
	case !slices.Contains(queues.Names(), string(o.Queue)):
		return fmt.Errorf("unknown queue %q: choose from %s", o.Queue, strings.Join(queues.Names(), ", "))
	}
	return nil
}

// parallel is what a parallel search needs beside the graph.
type parallel struct {
	ctx context.Context
	Options
}

// A scratchpad is one worker's own.
type scratchpad[D label] struct {
	relaxed int
	kept    [maxNearby]seq.Item[D, uint32] // the current task's nodes, in the order found
	_       [128]byte                      // off the next worker's cache lines
}

// runParallel returns the number of relaxations.
//
// Whoever lowers a distance sees to the one relaxation for it, by a new task or within its own. That
// relaxation is dead once its key is no longer the node's distance. So each node is relaxed exactly
// once at its final distance.
func (s *search[W, D]) runParallel(p *parallel) (relaxed int, err error) {
	var radius float64
	if p.Nearby && p.Workers > 1 && p.K > 0 {
		radius = nearbyRadius(&s.Flat)
	}
	pads := make([]scratchpad[D], p.Workers)

	relax := func(w *kprio.Worker[D, uint32], key D, node uint32) error {
		dist, pad := s.dist, &pads[w.Index()]
		var horizon uint64
		if radius > 0 {
			horizon = nearbyHorizon[W](uint64(key), radius)
		}
		for next, kept := 0, 0; ; next++ {
			if load(&dist[node]) == key {
				pad.relaxed++
				for rest := s.Out(node); len(rest) > 0; {
					arcs := rest[:min(len(rest), batch)]
					rest = rest[len(arcs):]
					for found := shorter(arcs, dist, uint64(key)); found != 0; found &= found - 1 {
						arc := arcs[len(arcs)-1-bits.TrailingZeros64(found)]
						switch d := length.Add(uint64(key), arc.Weight); {
						case uint64(D(d)) != d:
							return errNarrow
						case !lower(&dist[arc.To], D(d)):
						case d < horizon && kept < maxNearby:
							pad.kept[kept] = seq.Item[D, uint32]{Key: D(d), Value: arc.To}
							kept++
						default:
							w.Spawn(D(d), arc.To)
						}
					}
				}
			}
			if next == kept {
				return nil
			}
			key, node = pad.kept[next].Key, pad.kept[next].Value
		}
	}
	// A method value would add a call for each task.
	dead := func(key D, node uint32) bool { return s.dead(key, node) }

	err = kprio.Run(p.ctx, 0, s.source, relax,
		kprio.WithWorkers(p.Workers), kprio.WithQueue(p.Queue), kprio.WithK(p.K), kprio.WithDead(dead))
	for i := range pads {
		relaxed += pads[i].relaxed
	}
	return relaxed, err
}
