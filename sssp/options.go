package sssp

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/queues"
)

// Options tell [Solve] how to schedule its tasks. They change its speed, and never its distances.
// The zero value stands for [DefaultOptions].
type Options struct {
	// Workers is the most goroutines that search at once. It is one for each core if it is 0.
	Workers int

	// Queue is the default one if it is empty. A K of 0 is then the default too, and Nearby is on.
	Queue kprio.Queue

	// K is that of [kprio.WithK]. With a Queue, 0 is strict priority order.
	K int

	// Nearby lets a worker relax a batch of nodes that are near in the order, which saves time and wastes
	// some relaxations. The search then uses only as many workers as pay, and no more than there are
	// cores; with one, it is [Sequential]. Without Nearby, or with K = 0 and several workers, it is the
	// paper's algorithm: all the workers run from the start, and each task is one node.
	Nearby bool
}

// DefaultOptions returns options that suit most graphs, with a worker for each core.
func DefaultOptions() Options { return Options{}.filled() }

// DefaultK returns the K that suits that many workers. It falls as they grow, because the waste
// follows K times the workers.
func DefaultK(workers int) int { return min(384, max(8, 768/max(workers, 1))) }

func (o Options) filled() Options {
	o.Workers = cmp.Or(o.Workers, min(runtime.GOMAXPROCS(0), kprio.MaxWorkers))
	if o.Queue == "" {
		o.Queue, o.K, o.Nearby = kprio.StructK, cmp.Or(o.K, DefaultK(o.Workers)), true
	}
	return o
}

// asInPaper reports whether filled options ask for tasks of one node.
func (o Options) asInPaper() bool { return !o.Nearby || o.K == 0 && o.Workers > 1 }

// scheduling returns the scheduler's options for that many of the workers. A default K stays the default.
func (o Options) scheduling(workers int, more kprio.Option) []kprio.Option {
	if o.K == DefaultK(o.Workers) {
		o.K = DefaultK(workers)
	}
	return []kprio.Option{kprio.WithWorkers(workers), kprio.WithQueue(o.Queue), kprio.WithK(o.K), more}
}

// Check returns the error that [Solve] would for these options, so that a program can refuse them
// before it loads a graph.
func (o Options) Check() error {
	switch o = o.filled(); {
	case o.Workers < 1 || o.Workers > kprio.MaxWorkers:
		return fmt.Errorf("workers is %d, but must be from 1 to %d", o.Workers, kprio.MaxWorkers)
	case o.K < 0 || o.K > kprio.MaxK:
		return fmt.Errorf("k is %d, but must be from 0 to %d", o.K, kprio.MaxK)
	case !slices.Contains(queues.Names(), string(o.Queue)):
		return fmt.Errorf("unknown queue %q: choose from %s", o.Queue, strings.Join(queues.Names(), ", "))
	}
	return nil
}
