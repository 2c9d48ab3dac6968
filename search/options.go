package search

import (
	"fmt"
	"runtime"
	"time"

	"github.com/kprio/kprio"
)

// An Option changes how a search runs. Of two of the same kind, the later counts.
type Option func(*config)

type config struct {
	workers     int
	maxNodes    int64 // negative for no limit
	gap         float64
	absoluteGap float64
	period      time.Duration
	report      any // a func(Result[C, N]), or nil
}

func newConfig(opts []Option) config {
	c := config{workers: min(runtime.GOMAXPROCS(0), kprio.MaxWorkers), maxNodes: -1}
	for _, opt := range opts {
		mustHave(opt != nil, "an option")
		opt(&c)
	}
	return c
}

func mustHave(given bool, name string) {
	if !given {
		panic("search: " + name + " is nil")
	}
}

// WithWorkers sets how many nodes are expanded at once. The default is GOMAXPROCS.
// It panics unless 1 <= n <= [kprio.MaxWorkers].
func WithWorkers(n int) Option {
	if n < 1 || n > kprio.MaxWorkers {
		panic(fmt.Sprintf("search: workers is %d, want 1 to %d", n, kprio.MaxWorkers))
	}
	return func(c *config) { c.workers = n }
}

// WithMaxNodes lets a search expand at most n nodes. One that needs more ends with [ErrMaxNodes]. Workers
// draw on the limit in batches, so several may stop a little short of n. It panics if n is negative.
func WithMaxNodes(n int64) Option {
	if n < 0 {
		panic(fmt.Sprintf("search: max nodes is %d, want 0 or more", n))
	}
	return func(c *config) { c.maxNodes = n }
}

// WithGap ends a search, with success, once [Result.Gap] is at most gap. So 0.01 accepts a solution that
// is proved to be within 1% of the best. It panics if gap is negative or NaN.
func WithGap(gap float64) Option {
	mustBeGap(gap)
	return func(c *config) { c.gap = gap }
}

// WithAbsoluteGap ends a search, with success, once its Cost and Bound are at most gap apart. If [WithGap]
// is given too, meeting either is enough. It panics if gap is negative or NaN.
func WithAbsoluteGap(gap float64) Option {
	mustBeGap(gap)
	return func(c *config) { c.absoluteGap = gap }
}

func mustBeGap(gap float64) {
	if !(gap >= 0) {
		panic(fmt.Sprintf("search: gap is %v, want 0 or more", gap))
	}
}

// WithProgress calls report once in each period with the result so far. From one call to the next, neither Cost
// nor Bound moves away from the optimum. The calls come one at a time from a goroutine of their own, while the
// workers go on, and the last returns before the search does. A panic in report is treated as one in a node.
//
// The search fails unless report takes its own type of Result. WithProgress panics if period is not
// positive or report is nil.
func WithProgress[C Cost, N any](period time.Duration, report func(Result[C, N])) Option {
	if period <= 0 {
		panic(fmt.Sprintf("search: period is %v, want more than 0", period))
	}
	mustHave(report != nil, "report")
	return func(c *config) { c.period, c.report = period, report }
}
