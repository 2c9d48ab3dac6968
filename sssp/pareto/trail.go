package pareto

import (
	"slices"
	"sync"
)

// A step is the end of a path: its last arc, and the number in the trail of the step before.
// The empty path has no step before.
type step struct{ arc, before uint32 }

// A trail keeps the paths of expanded labels, one step for each. Workers add to it at the same time,
// each through its own pen, and it is read when they have finished.
type trail struct {
	mu    sync.Mutex
	pages []*[pageSize]step
}

const pageSize = 1024

// path returns the arcs of the path that ends with last.
func (t *trail) path(last step) (arcs []uint32) {
	for ; last.before != none; last = t.pages[last.before/pageSize][last.before%pageSize] {
		arcs = append(arcs, last.arc)
	}
	slices.Reverse(arcs)
	return arcs
}

// A pen fills one page of a trail at a time.
type pen struct {
	trail *trail
	page  *[pageSize]step
	next  uint32
}

// write adds a step and returns its number.
func (p *pen) write(s step) uint32 {
	if p.next%pageSize == 0 {
		p.turnPage()
	}
	p.page[p.next%pageSize] = s
	p.next++
	return p.next - 1
}

func (p *pen) turnPage() {
	p.page = new([pageSize]step)
	p.trail.mu.Lock()
	defer p.trail.mu.Unlock()
	p.next = uint32(len(p.trail.pages)) * pageSize
	p.trail.pages = append(p.trail.pages, p.page)
}
