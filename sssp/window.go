package sssp

import (
	"cmp"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/internal/length"
)

// A window tells each task its horizon: the length under which it relaxes nodes itself, where it would
// otherwise queue them. Any horizon gives the same distances, so the workers share these guesses
// without a protocol.
//
// A wide window saves trips through the queue and wastes relaxations, so the width is learned from the
// waste that tasks see. Most other waste comes from a worker that runs ahead, into nodes that a slower one
// has yet to reach. The queue's bound does not stop that: it counts items, and the whole frontier of a road
// map is a few hundred. So a task that is far ahead of another worker pauses, for a bounded time. A worker
// that has queued nodes still counts between its tasks, since it can lose its core there as well.
type window[W graph.Weight] struct {
	narrowest float64
	enough    int           // relaxations in a task, past which a wider window saves nothing
	running   []runningTask // by worker
	_         padding
	width     atomic.Uint64 // the bits of a float64
}

type runningTask struct {
	_       padding
	from    atomic.Uint64 // the complement of its least key, so that zero is none
	resting atomic.Bool   // the task has ended, and from is its horizon; any worker may then set that to none
	held    int           // tasks in a row that stayed too far ahead; its worker's own
}

type padding [128]byte

const (
	tolerableWaste = 0.07 // of a task's relaxations
	widthStep      = 1.1  // the factor by which one task changes the width
	maxLead        = 1    // widths by which a task may start above another
	maxWatched     = 15   // other workers
	maxPolls       = 1 << 15
	pollsPerYield  = 1 << 12
	maxHeld        = 4
)

// typicalWidth is a typical weight over the mean degree, which is a narrow width to start from.
func typicalWidth[W graph.Weight](g *graph.Flat[W]) float64 {
	var sample [31]W
	for i := range sample {
		sample[i] = g.Arcs[uint64(i)*uint64(len(g.Arcs))/uint64(len(sample))].Weight
	}
	slices.Sort(sample[:])
	weight := float64(cmp.Or(sample[len(sample)/2], sample[len(sample)-1], 1))
	return weight / max(float64(len(g.Arcs))/float64(g.Nodes()), 1)
}

func newWindow[W graph.Weight](width float64, workers, enough int) *window[W] {
	w := &window[W]{narrowest: width / 1024, enough: enough, running: make([]runningTask, workers)}
	w.width.Store(math.Float64bits(width))
	return w
}

// enter starts a task whose least key is first, and returns its horizon, which is above that.
// A task that stays too far ahead gets the lowest horizon, so a stalled worker slows the others but cannot stop them.
func (w *window[W]) enter(worker int, first uint64) (horizon uint64, held bool) {
	own := &w.running[worker]
	// A worker that had queued nothing has taken its nodes from another, which may now be idle.
	hasStolen := own.from.Swap(^first) == 0
	own.resting.Store(false)
	width := w.current()
	polls := 0
	for i := range min(len(w.running)-1, maxWatched) {
		other := &w.running[(worker+1+i)%len(w.running)]
		if hasStolen && other.resting.Load() {
			other.from.Store(0)
		}
		for from := other.from.Load(); ^from < first && length.Past[W](^from, maxLead*width) <= first; from = other.from.Load() {
			if polls++; polls == maxPolls {
				if own.held++; own.held > maxHeld {
					time.Sleep(time.Microsecond) // the other's thread may be waiting for this one's core
				}
				return first + 1, true
			} else if polls%pollsPerYield == 0 {
				runtime.Gosched() // the other goroutine may be waiting for a thread
			}
		}
	}
	own.held = 0
	return length.Past[W](first, width), false
}

// rest ends a task that has queued nodes, which are mostly beyond its horizon.
func (w *window[W]) rest(worker int, horizon uint64) {
	w.running[worker].from.Store(^horizon)
	w.running[worker].resting.Store(true)
}

// leave ends a task that has queued none.
func (w *window[W]) leave(worker int) { w.running[worker].from.Store(0) }

func (w *window[W]) current() float64 { return math.Float64frombits(w.width.Load()) }

// learn takes the counts of a task, with the near nodes that it had no time for. cut says that its horizon left
// some node out.
func (w *window[W]) learn(relaxed, wasted, left int, cut bool) {
	width, tolerable := w.current(), tolerableWaste*float64(relaxed)
	switch {
	case float64(wasted) > 4*tolerable || left > relaxed:
		width /= 2
	case float64(wasted) > tolerable || relaxed > 2*w.enough || left > 0:
		width /= widthStep
	case cut && relaxed < w.enough:
		width *= widthStep
	default:
		return
	}
	w.width.Store(math.Float64bits(min(max(width, w.narrowest), math.MaxFloat64)))
}
