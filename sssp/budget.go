package sssp

import "sync/atomic"

// A tally counts what a worker has done, in units of work.
type tally struct {
	work     int64 // of all relaxations
	repeated int64 // an estimate of the part that went to nodes relaxed before; see sampleShift
	overhead int64 // what the sequential solver would not have spent
}

func (t tally) plus(u tally) tally {
	return tally{t.work + u.work, t.repeated + u.repeated, t.overhead + u.overhead}
}

const (
	repeatShare = 7 // units of useful work that pay for one unit repeated
	lossShare   = 2 // and for one unit repeated or spent on overhead
)

// A budget tells when the workers have stopped paying. Useful work earns them the right to repeat a little,
// and to spend on overhead some of the time that they save. They give up when either balance is overdrawn.
type budget struct {
	limit           int64       // on each balance, so that a long success does not pay for a long failure
	overdrawn       atomic.Bool // stays set, whatever is earned later
	_               padding
	repeats, losses atomic.Int64
	_               padding
}

func (b *budget) open(stake, limit int64) {
	b.limit = max(stake, limit)
	b.overdrawn.Store(false)
	b.repeats.Store(stake)
	b.losses.Store(stake)
}

// settle enters a tally, and reports whether the workers may go on.
func (b *budget) settle(t tally) bool {
	useful := t.work - t.repeated
	b.add(&b.repeats, useful/repeatShare-t.repeated)
	b.add(&b.losses, useful/lossShare-t.repeated-t.overhead)
	return b.solvent()
}

func (b *budget) solvent() bool { return !b.overdrawn.Load() }

// add may take an excess off twice when it races with itself, which costs no more than one tally earned.
func (b *budget) add(balance *atomic.Int64, change int64) {
	if excess := balance.Add(change) - b.limit; excess > 0 {
		balance.Add(-min(excess, max(change, 0)))
	} else if excess < -b.limit {
		b.overdrawn.Store(true)
	}
}

// To know which relaxations are repeats, the workers mark a sample of the nodes. Lay the work of all nodes
// end to end, and cut it every 1<<sampleShift units: a node is in the sample if a cut falls in its work, and
// then stands for that many units for each such cut. So a node with many arcs is never missed.
const sampleShift = 10

// position is where the work of a node starts, given the index of its first arc.
func position(node, first uint32) uint64 { return nodeCost*uint64(node) + uint64(first) }

// marks has a bit for each cut.
type marks []atomic.Uint32

func newMarks(work uint64) marks { return make(marks, work>>sampleShift/32+1) }

// repeated marks the sampled node whose work lies between those positions. It returns the work that the
// node stands for if it was marked already, and otherwise 0.
func (m marks) repeated(start, end uint64) int64 {
	cut := start >> sampleShift
	if bit := uint32(1) << (cut % 32); m[cut/32].Or(bit)&bit == 0 {
		return 0
	}
	return int64(end>>sampleShift-cut) << sampleShift
}
