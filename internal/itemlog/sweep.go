package itemlog

import "github.com/kprio/kprio/internal/atomics"

// sweepPace spaces sweeps so that each is paid for by the takes before it. Any
// place writes it. A lost update only moves a sweep.
type sweepPace struct {
	takes atomics.Uint64 // reported since the last sweep began
	kept  atomics.Uint64 // cells in the segments that the last sweep kept
	_     atomics.Pad
}

// due counts n more takes, and reports whether the caller should sweep.
func (p *sweepPace) due(n int) bool {
	if p.takes.Add(uint64(n)) < p.kept.Load()/2 {
		return false
	}
	p.takes.Store(0)
	return true
}

func (p *sweepPace) swept(kept int) { p.kept.Store(uint64(kept)) }

// sweep unlinks the spent segments behind head, which leaves their blocks to
// the collector. Sweeps may overlap each other and readers: a link only ever
// skips spent segments, and a spent segment stays so. At worst one sweep links
// back a spent segment that another has removed.
func (l *Log[K, V]) sweep(head *Head[K, V]) {
	kept, cells := head.newest, 0
	if kept == nil {
		return
	}
	for s := kept.older.Load(); s != nil; {
		spent := s.spent()
		older := s.older.Load()
		if spent {
			kept.older.Store(older)
		} else {
			kept = s
			cells += len(s.Cells)
		}
		s = older
	}
	l.pace.swept(cells)
}

func (s *Segment[K, V]) spent() bool {
	for i := range s.Cells {
		if !s.Cells[i].gone() {
			return false
		}
	}
	return true
}
