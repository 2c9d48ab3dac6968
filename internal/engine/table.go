package engine

import (
	"sync"
	"sync/atomic"
)

const regionsPerChunk = 64

// regionTable finds regions by ID. A slot is read only for a task that has a unit of its region, and written
// only while there is no such task, so readers take no lock.
type regionTable struct {
	chunks atomic.Pointer[[]*[regionsPerChunk]*region]

	mu     sync.Mutex // for writers
	last   RegionID   // the largest that has been given out
	free   []RegionID
	closed bool
}

func (t *regionTable) slot(id RegionID) **region {
	return &(*t.chunks.Load())[(id-1)/regionsPerChunk][(id-1)%regionsPerChunk]
}

func (t *regionTable) get(id RegionID) *region { return *t.slot(id) }

// addAll gives each region an ID for good.
func (t *regionTable) addAll(regions []region) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := range regions {
		regions[i].id = t.addLocked(&regions[i])
	}
}

// add returns an ID for r, or noRegion if the engine has ended.
func (t *regionTable) add(r *region) RegionID {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return noRegion
	}
	return t.addLocked(r)
}

func (t *regionTable) addLocked(r *region) (id RegionID) {
	if n := len(t.free); n > 0 {
		id, t.free = t.free[n-1], t.free[:n-1]
	} else {
		if t.last%regionsPerChunk == 0 {
			t.grow()
		}
		t.last++
		id = t.last
	}
	*t.slot(id) = r
	return id
}

func (t *regionTable) grow() {
	var chunks []*[regionsPerChunk]*region
	if old := t.chunks.Load(); old != nil {
		chunks = *old
	}
	t.chunks.Store(new(append(chunks, new([regionsPerChunk]*region))))
}

// remove frees an ID that add gave out. If that was the last in use, it frees the table's memory too.
func (t *regionTable) remove(id RegionID) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.closed {
		return
	}
	*t.slot(id) = nil
	if t.free = append(t.free, id); len(t.free) == int(t.last) && t.last > regionsPerChunk {
		t.clear()
	}
}

func (t *regionTable) close() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.closed = true
	t.clear()
}

func (t *regionTable) clear() {
	t.chunks.Store(nil)
	t.last, t.free = 0, nil
}
