package kprio

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/kprio/kprio/internal/queues"
)

// Queue names the data structure that holds waiting tasks, and so the order that they get. A
// worker skips a waiting task when it takes another with a larger key. P is the number of workers.
type Queue string

const (
	// HybridK, the default, skips a task only if another worker spawned it and has spawned fewer
	// than k tasks since: at most (P-1)k tasks.
	HybridK Queue = queues.HybridK
	// CentralK skips a task only if another worker spawned it and fewer than k tasks have been
	// spawned since: at most k tasks.
	CentralK Queue = queues.CentralK
	// StructK skips at most 4(P-1)k tasks, of any age. It has no k for each task.
	StructK Queue = queues.StructK
	// WS is work-stealing. It has no k and, with more than one worker, no bound.
	WS Queue = queues.WS
)

const (
	// DefaultK is the k of a run that has no [WithK].
	DefaultK = 512
	// MaxK is the largest k.
	MaxK = queues.MaxK
	// MaxWorkers is the largest number of workers. A worker that runs out of tasks looks at every other.
	MaxWorkers = 4096
	// DefaultBatchSize is the batch size of a [RunBatch] that has no [WithBatchSize].
	DefaultBatchSize = 64
	// MaxBatchSize is the largest batch size.
	MaxBatchSize = 1 << 16
)

// Stats counts what became of the tasks. Each task, the root too, is in exactly one count.
type Stats struct {
	Run     int64 // started, whatever the outcome
	Dead    int64 // removed because the predicate of [WithDead] held
	Dropped int64 // cancelled, or still waiting when an error, a panic, the context or Abort stopped the workers
}

// An Option configures [Run], [RunFunc] or [NewPool]. Of two that set the same thing, the later wins.
type Option func(*config)

type config struct {
	workers int
	queue   Queue
	k       int
	stats   *Stats
	dead    any // a func(K, V) bool; Option has no type parameters to say so
	limit   int // 0 for none
	onError func(error)

	byKey bool

	maxWorkers, batchSize int // 0 if not given
}

func newConfig(opts []Option) config {
	c := config{queue: HybridK, k: DefaultK}
	for _, opt := range opts {
		mustHave(opt != nil, "an Option")
		opt(&c)
	}
	if c.workers == 0 {
		c.workers = min(runtime.GOMAXPROCS(0), cmp.Or(c.maxWorkers, MaxWorkers))
	}
	return c
}

// WithWorkers sets how many tasks run at once. The default is GOMAXPROCS.
// It panics unless 1 <= n <= [MaxWorkers].
func WithWorkers(n int) Option {
	if n < 1 || n > MaxWorkers {
		panic(fmt.Sprintf("kprio: workers is %d, want 1 to %d", n, MaxWorkers))
	}
	return func(c *config) { c.workers = n }
}

// WithMaxWorkers sets the most that [Pool.Resize] may ask for. The default is the number that the pool starts
// with. It is the P of the bounds, and what [Worker.Index] stays below. It is for a Pool only, and panics
// unless 1 <= n <= [MaxWorkers].
func WithMaxWorkers(n int) Option {
	if n < 1 || n > MaxWorkers {
		panic(fmt.Sprintf("kprio: max workers is %d, want 1 to %d", n, MaxWorkers))
	}
	return func(c *config) { c.maxWorkers = n }
}

// WithQueue chooses the queue. The default is [HybridK]. A name from a command line can be passed
// as Queue(name): for an unknown one, Run and NewPool return an error that lists the choices.
func WithQueue(q Queue) Option {
	return func(c *config) { c.queue = q }
}

// WithK sets how far the order is relaxed; see [Queue]. Zero is strict priority order, and a larger
// k is faster. [WS] ignores it. It panics unless 0 <= k <= [MaxK].
func WithK(k int) Option {
	mustBeK(k)
	return func(c *config) { c.k = k }
}

// WithDead has the queue discard waiting tasks for which dead is true, when it comes across them.
// A dead task counts as done for [Worker.Finish].
//
// Any worker may call dead, at the same time as others and many times for a task, so it must be
// quick and safe for concurrent use. Once true for a task it must stay true. A task that dies just
// as a worker takes it still runs.
//
// Run returns an error if K and V are not its own. A Pool does not take this option.
func WithDead[K, V any](dead func(key K, value V) bool) Option {
	mustHave(dead != nil, "dead")
	return func(c *config) { c.dead = dead }
}

// WithStats has the counts stored in *s once the workers have ended: before Run returns or panics,
// or before a Pool's Drain or Abort has finished waiting.
func WithStats(s *Stats) Option {
	mustHave(s != nil, "stats")
	return func(c *config) { c.stats = s }
}

// WithBatchSize sets the most tasks that [RunBatch] passes to one call. It panics unless
// 1 <= n <= [MaxBatchSize].
func WithBatchSize(n int) Option {
	if n < 1 || n > MaxBatchSize {
		panic(fmt.Sprintf("kprio: batch size is %d, want 1 to %d", n, MaxBatchSize))
	}
	return func(c *config) { c.batchSize = n }
}

// WithLimit makes [Pool.Submit] wait while n submissions from outside the pool have yet to start.
// Those that wait in [Worker.Finish] or [Worker.Block] count too, beyond three for each worker, so at most n plus
// four for each worker are unfinished. Tasks that come from tasks are neither counted nor held up. It is for a Pool
// only, and panics if n < 1.
//
// Room goes to the submitter that has waited longest, however urgent the others are; see [WithAdmissionByKey].
func WithLimit(n int) Option {
	if n < 1 {
		panic(fmt.Sprintf("kprio: limit is %d, want at least 1", n))
	}
	return func(c *config) { c.limit = n }
}

// WithAdmissionByKey gives room under [WithLimit] to the waiting submitter with the least key, and not to the
// one that has waited longest. It is for a Pool only.
func WithAdmissionByKey() Option { return func(c *config) { c.byKey = true } }

// WithErrorHandler has a Pool pass each task's error to handle at once, in place of keeping the
// first for Wait. A task's panic comes as a [*PanicError] and no longer stops the pool. Workers call
// handle concurrently, and it must not itself panic or call runtime.Goexit. It is for a Pool only.
//
// A failure comes once, however many jobs pass it on from [Worker.Finish], wrapped or not. A job passes it on
// if its error wraps nothing but errors equal to those that Finish gave it. With another joined to them, by
// [errors.Join] or a second %w, it is a new failure.
//
// handle may call the pool with any context. Its Submit ignores the limit and works while the pool drains. Its
// Abort returns at once, and its Wait and Drain return an error, since each would wait for handle itself.
func WithErrorHandler(handle func(error)) Option {
	mustHave(handle != nil, "handle")
	return func(c *config) { c.onError = handle }
}

func mustBeK(k int) {
	if k < 0 || k > MaxK {
		panic(fmt.Sprintf("kprio: k is %d, want 0 to %d", k, MaxK))
	}
}

func mustPair(keys, values int) {
	if keys != values {
		panic(fmt.Sprintf("kprio: %d keys and %d values, want as many of each", keys, values))
	}
}

func mustHave(present bool, name string) {
	if !present {
		panic("kprio: " + name + " is nil")
	}
}
