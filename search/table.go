package search

import (
	"fmt"
	"math/bits"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/kprio/kprio/internal/atomics"
	"github.com/kprio/kprio/internal/prefetch"
)

// The table of states has two parts. Visits lie in chunks, each of which one worker fills in order. A visit is a
// state, the cost of a route to it, and the visit before it on that route. None of these ever changes, so a
// route costs just what its last visit says. The index is a hash table with linear probing, whose slot for a state
// names its cheapest visit.
//
// A worker writes a visit and then swaps it into the slot, if that is empty or names a dearer visit of the same
// state. A slot that is in use thus keeps its state for good, and its cost only falls. A worker holds the lock of
// its batch meanwhile, which no other wants except to pause the search. The index is rebuilt larger in a pause.
// spec/tla/Search.tla is the model.
const (
	chunkBits = 10
	chunkSize = 1 << chunkBits

	firstIndexBits = 12
	// An index of up to so many bits is replaced by one of four times its size, and a larger by one of twice.
	smallIndexBits = 16
	maxIndexBits   = min(31, bits.UintSize-4)
	// An index is full when the chunks have room for so many visits to each 8 slots.
	visitsPer8Slots = 5
)

// visitID is the number of a visit's chunk, followed by its place in that. The first chunk does not exist,
// so that 0 can mean none.
type visitID uint32

// origin stands before the start on every route. It is the root of the search, and has no visit.
const origin visitID = 1

type visit[C Cost, S comparable] struct {
	state S
	cost  C
}

// A link is the visit that comes before another, and a bit that is set once that other has lost its slot.
// It is 0 where a chunk has no visit yet.
type link uint32

const outdated = 1 << 31

func (l link) parent() visitID { return visitID(l &^ outdated) }
func (l link) outdated() bool  { return l&outdated != 0 }

// A chunk keeps its links apart, where they need no padding.
type chunk[C Cost, S comparable] struct {
	visits [chunkSize]visit[C, S]
	links  [chunkSize]uint32 // atomic, once the visit is in the index
}

type table[C Cost, S comparable] struct {
	index         atomics.Pointer[index[C, S]] // replaced only in a pause
	hasher        hasher[S]
	pause, resume func()
	workers       int
	_             padding
	chunks        atomics.Uint32 // how many numbers have been given out; an index that is full has fewer
	_             padding
}

// An index finds visits by their state or their ID. The high bits of a state's hash choose the first slot to
// try. A slot holds 0, or an ID in its low bits and, in those to spare, more of the hash.
type index[C Cost, S comparable] struct {
	slots  []atomics.Uint32
	bits   uint
	chunks []*chunk[C, S]
}

func newTable[C Cost, S comparable](pause, resume func(), workers int) *table[C, S] {
	t := &table[C, S]{hasher: makeHasher[S](), pause: pause, resume: resume, workers: workers}
	t.index.Store(newIndex[C, S](firstIndexBits))
	t.chunks.Store(1)
	return t
}

func newIndex[C Cost, S comparable](bits uint) *index[C, S] {
	slots := 1 << bits
	return &index[C, S]{make([]atomics.Uint32, slots), bits, make([]*chunk[C, S], slots/8*visitsPer8Slots/chunkSize)}
}

func (x *index[C, S]) visit(id visitID) *visit[C, S] {
	return &x.chunks[id>>chunkBits].visits[id%chunkSize]
}

func (x *index[C, S]) link(id visitID) link {
	return link(atomic.LoadUint32(&x.chunks[id>>chunkBits].links[id%chunkSize]))
}

// locate returns the first slot for a hash, and the bits that go beside an ID there.
func (x *index[C, S]) locate(hash uint64) (at, tag uint32) {
	return uint32(hash >> ((64 - x.bits) & 63)), uint32(hash) << (x.bits & 31)
}

// route returns the states from the start to a visit.
func (t *table[C, S]) route(id visitID) (states []S) {
	for x := t.index.Load(); id != origin; id = x.link(id).parent() {
		states = append(states, x.visit(id).state)
	}
	slices.Reverse(states)
	return states
}

// An arrival is a visit that has yet to be looked up.
type arrival[C Cost, S comparable] struct {
	visit[C, S]
	hash   uint64
	at     uint32 // the first slot to try
	parent visitID
	id     visitID // in the table, or 0 if that has one as cheap
	depth  uint16  // the depth bits of its key
}

// A writer is one worker's access to the table.
type writer[C Cost, S comparable] struct {
	table *table[C, S]
	mu    *sync.Mutex // what a pause takes to keep this worker out
	chunk *chunk[C, S]
	next  visitID // the next free visit of chunk, unless it is a multiple of chunkSize
}

// enter adds the arrivals that are the first or the cheapest yet at their states, and sets the ID of each.
func (w *writer[C, S]) enter(arrivals []arrival[C, S]) error {
	if len(arrivals) == 0 {
		return nil
	}
	for i := range arrivals { // before the lock, since the hash of an interface may panic
		a := &arrivals[i]
		if a.hash = w.table.hasher.hash(&a.state); a.state != a.state {
			return fmt.Errorf("search: the state %v holds a NaN, and so is not equal to itself", a.state)
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	x := w.aim(arrivals)
	for i := range arrivals {
		if w.chunk == nil {
			if err := w.takeChunk(); err != nil {
				return err
			}
			x = w.aim(arrivals[i:])
		}
		arrivals[i].id = w.insert(x, &arrivals[i])
	}
	return nil
}

// aim finds the first slot of each arrival in the current index, which it returns, and starts to fetch them all.
func (w *writer[C, S]) aim(arrivals []arrival[C, S]) *index[C, S] {
	x := w.table.index.Load()
	for i := range arrivals {
		arrivals[i].at, _ = x.locate(arrivals[i].hash)
	}
	prefetch.Indexed(unsafe.Pointer(&x.slots[0]), 4, unsafe.Pointer(&arrivals[0].at), unsafe.Sizeof(arrivals[0]), len(arrivals))
	return x
}

// insert adds a visit for a, and returns its ID, or 0 if the state has one that costs no more.
func (w *writer[C, S]) insert(x *index[C, S], a *arrival[C, S]) visitID {
	slots, idMask := x.slots, uint32(len(x.slots)-1)
	at, tag := x.locate(a.hash)
	for {
		old := slots[at].Load()
		rival := visitID(old & idMask)
		if old != 0 {
			if old&^idMask != tag || x.visit(rival).state != a.state {
				at = (at + 1) & idMask
				continue
			}
			if x.visit(rival).cost <= a.cost {
				return 0
			}
		}
		c, id := w.chunk, w.next
		c.visits[id%chunkSize], c.links[id%chunkSize] = a.visit, uint32(a.parent)
		if !slots[at].CompareAndSwap(old, tag|uint32(id)) {
			c.links[id%chunkSize] = 0
			continue
		}
		if old != 0 {
			atomic.OrUint32(&x.chunks[rival>>chunkBits].links[rival%chunkSize], outdated)
		}
		if w.next++; w.next%chunkSize == 0 {
			w.chunk = nil
		}
		return id
	}
}

// takeChunk gives the writer an empty chunk. It may let go of mu for a while, so that the index can grow.
func (w *writer[C, S]) takeChunk() error {
	t := w.table
	number := int(t.chunks.Add(1) - 1)
	for x := t.index.Load(); number >= len(x.chunks); x = t.index.Load() {
		if x.bits == maxIndexBits {
			return fmt.Errorf("search: Path cannot keep more than %d states", len(x.chunks)*chunkSize)
		}
		w.mu.Unlock()
		t.grow(x)
		w.mu.Lock()
	}
	w.chunk, w.next = new(chunk[C, S]), visitID(number)<<chunkBits
	t.index.Load().chunks[number] = w.chunk
	return nil
}

// grow replaces an index that is full, unless another worker has. The other workers soon wait for the pause to
// end, so it uses their cores.
func (t *table[C, S]) grow(full *index[C, S]) {
	t.pause()
	defer t.resume()
	if t.index.Load() != full {
		return
	}
	bits := full.bits + 1
	if full.bits <= smallIndexBits {
		bits++
	}
	x := newIndex[C, S](bits)
	copy(x.chunks, full.chunks)
	t.index.Store(x)

	const chunksPerHelper = 16
	chunks := x.chunks[:len(full.chunks)]
	parts := min(t.workers, runtime.GOMAXPROCS(0), 1+len(chunks)/chunksPerHelper)
	fill := func(part int) {
		for number := part; number < len(chunks); number += parts {
			if chunks[number] != nil {
				t.reindex(x, number)
			}
		}
	}
	var helpers sync.WaitGroup
	for part := 1; part < parts; part++ {
		helpers.Go(func() { fill(part) })
	}
	fill(0)
	helpers.Wait()
}

// reindex enters in a new index the visits of one chunk that had a slot in the old one.
func (t *table[C, S]) reindex(x *index[C, S], number int) {
	const stride = 128
	var ats, contents [stride]uint32
	c, slots, mask := x.chunks[number], x.slots, uint32(len(x.slots)-1)
	for from := 0; from < chunkSize; from += stride {
		n := 0
		for i := from; i < from+stride; i++ {
			if l := link(c.links[i]); l != 0 && !l.outdated() {
				at, tag := x.locate(t.hasher.hash(&c.visits[i].state))
				ats[n], contents[n] = at, tag|uint32(number<<chunkBits+i)
				n++
			}
		}
		prefetch.Indexed(unsafe.Pointer(&slots[0]), 4, unsafe.Pointer(&ats), 4, n)
		for i, at := range ats[:n] {
			for !slots[at].CompareAndSwap(0, contents[i]) {
				at = (at + 1) & mask
			}
		}
	}
}
