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
	"github.com/kprio/kprio/sssp/internal/length"
)

// Options tell [Solve] how to schedule its tasks. They change its speed, and never its distances.
// Start from [DefaultOptions].
type Options struct {
	Workers int
	Queue   kprio.Queue
	K       int // see [kprio.WithK]; 0 is strict priority order
}

// DefaultOptions returns options that suit most graphs, with a worker for each core.
func DefaultOptions() Options {
	return Options{Workers: runtime.GOMAXPROCS(0), Queue: kprio.StructK, K: 512}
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

// runParallel relaxes each node in a task of its own. It returns the number of relaxations.
//
// Whoever lowers a distance spawns the one task for it. So a task is dead once its key is no longer
// its node's distance, and each node is relaxed exactly once at its final distance.
func (s *search[W, D]) runParallel(p *parallel) (relaxed int, err error) {
	// For each worker, the tasks that died after the queue's last look at them.
	diedLate := make([]struct {
		n int
		_ [128]byte
	}, p.Workers)

	relax := func(w *kprio.Worker[D, uint32], key D, node uint32) error {
		dist := s.dist
		if load(&dist[node]) != key {
			diedLate[w.Index()].n++
			return nil
		}
		for rest := s.Out(node); len(rest) > 0; {
			arcs := rest[:min(len(rest), batch)]
			rest = rest[len(arcs):]
			for found := shorter(arcs, dist, uint64(key)); found != 0; found &= found - 1 {
				arc := arcs[len(arcs)-1-bits.TrailingZeros64(found)]
				d := length.Add(uint64(key), arc.Weight)
				if uint64(D(d)) != d {
					return errNarrow
				}
				target := &dist[arc.To]
				for old := load(target); d < uint64(old); old = load(target) {
					if compareAndSwap(target, old, D(d)) {
						w.Spawn(D(d), arc.To)
						break
					}
				}
			}
		}
		return nil
	}

	dead := func(key D, node uint32) bool { return s.dead(key, node) }

	var stats kprio.Stats
	err = kprio.Run(p.ctx, 0, s.source, relax, kprio.WithWorkers(p.Workers), kprio.WithQueue(p.Queue),
		kprio.WithK(p.K), kprio.WithDead(dead), kprio.WithStats(&stats))
	relaxed = int(stats.Run)
	for i := range diedLate {
		relaxed -= diedLate[i].n
	}
	return relaxed, err
}
