package stress

import (
	"fmt"
	"math/bits"
	"runtime"
)

// Workload is what each place does, in its own goroutine, with n items.
type Workload string

const (
	// Hold prefills n keys uniform in [1, n], then repeats: pop, and push that
	// key plus a uniform [1, n].
	Hold Workload = "hold"
	// Uniform prefills like Hold, then repeats: push a uniform [1, n], and pop.
	Uniform Workload = "uniform"
	// Drain repeats: push a share of n uniform keys, wait for the other places,
	// and pop until the queue is empty.
	Drain Workload = "drain"
	// Ties is Hold with prefill and increments uniform in [1, 4].
	Ties Workload = "ties"
	// Ascending is Uniform with keys that only rise at each place, prefill included.
	Ascending Workload = "ascending"
	// Descending is Uniform with keys that only fall at each place, prefill included.
	Descending Workload = "descending"
	// Split has half of the places, rounded up, push uniform keys while the
	// backlog is under n, and the others pop. It starts empty. A single place
	// pushes while it may and pops otherwise.
	Split Workload = "split"
)

// Workloads returns every workload.
func Workloads() []Workload {
	return []Workload{Hold, Uniform, Drain, Ties, Ascending, Descending, Split}
}

const (
	// DefaultItems is the n of the standard workloads.
	DefaultItems = 1 << 20
	// MaxItems is the largest n.
	MaxItems = 1 << 26
)

// Load is a workload, its n, and the seed of its keys.
type Load struct {
	Workload Workload
	Items    int
	Seed     uint64
}

func (l Load) validate() error {
	if l.Items < 1 || l.Items > MaxItems {
		return fmt.Errorf("items is %d: want 1 to %d", l.Items, MaxItems)
	}
	return unknown("workload", l.Workload, Workloads())
}

// batch is how many times a worker repeats its step between looks at anything
// that other workers write.
const batch = 64

// worker drives one place. Only its goroutine touches it during a run.
type worker struct {
	_     [128]byte // processors fetch cache lines in pairs
	place Place
	share int // of the n items

	random uint64 // wyrand state
	// A fresh key is next plus a uniform [0, spread); next then moves by stride.
	next, stride, spread uint64

	tally
	_ [128]byte
}

// tally counts operations. digest is the sum of key^value over pushes less that
// over pops. Values are random, so it is 0 in an empty queue only if each item
// came out once, with its own key, or by a chance of about 2^-64.
type tally struct {
	pushes, pops, emptyPops int64
	digest                  uint64
}

func newWorker(load Load, place Place, number, places int) *worker {
	w := &worker{place: place, share: load.Items / places, next: 1, spread: uint64(load.Items)}
	if number < load.Items%places {
		w.share++
	}
	w.random = load.Seed
	w.random = w.draw() + uint64(number)
	w.random = w.draw()
	switch load.Workload {
	case Ties:
		w.spread = 4
	case Ascending:
		w.next, w.stride, w.spread = 1+uint64(number), uint64(places), 0
	case Descending:
		w.next, w.stride, w.spread = 1<<52-uint64(number), -uint64(places), 0
	}
	return w
}

func (w *worker) draw() uint64 {
	w.random += 0xa0761d6478bd642f
	high, low := bits.Mul64(w.random, w.random^0xe7037ed1a0b428db)
	return high ^ low
}

// fresh returns a new item whose key is above base.
func (w *worker) fresh(base uint64) (key, value uint64) {
	value = w.draw()
	key, _ = bits.Mul64(value, w.spread)
	return base + w.next + key, value
}

// The loops below spell out their pushes and pops, because a helper around an
// interface call is too big to inline.

func (w *worker) pushSome(n int) {
	for range n {
		key, value := w.fresh(0)
		w.next += w.stride
		w.digest += key ^ value
		w.place.Push(key, value)
	}
	w.pushes += int64(n)
}

// popSome pops n items, or fewer if a pop fails.
func (w *worker) popSome(n int) (popped int) {
	for ; popped < n; popped++ {
		key, value, ok := w.place.Pop()
		if !ok {
			w.emptyPops++
			break
		}
		w.digest -= key ^ value
	}
	w.pops += int64(popped)
	return popped
}

func (w *worker) popThenPush() {
	for range batch {
		key, value, ok := w.place.Pop()
		if !ok {
			w.emptyPops++
			runtime.Gosched()
			return
		}
		w.digest -= key ^ value
		key, value = w.fresh(key)
		w.digest += key ^ value
		w.place.Push(key, value)
		w.pops++
		w.pushes++
	}
}

func (w *worker) pushThenPop() {
	for range batch {
		key, value := w.fresh(0)
		w.next += w.stride
		w.digest += key ^ value
		w.place.Push(key, value)
		if key, value, ok := w.place.Pop(); ok {
			w.digest -= key ^ value
			w.pops++
		} else {
			w.emptyPops++
		}
	}
	w.pushes += batch
}
