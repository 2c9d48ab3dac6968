package linearize

import (
	"fmt"
	"math"
	"slices"

	"github.com/kprio/kprio/spec"
)

// Summary is the figures of a history.
type Summary struct {
	Ops        int       `json:"ops"`
	Overlapped int       `json:"overlapped"` // operations that overlapped another
	EmptyPops  int       `json:"empty_pops"`
	Ledger     Ledger    `json:"ledger"`
	RankError  RankError `json:"rank_error"`
}

// Ledger accounts for every item. Once a queue is drained, each came out
// exactly once if Left, Repeated and Unknown are all 0.
type Ledger struct {
	Pushed   int `json:"pushed"`
	Left     int `json:"left"`     // items that no pop returned
	Repeated int `json:"repeated"` // pops of an item that another pop returned
	Unknown  int `json:"unknown"`  // pops of an item that was never pushed, or only later
}

// RankError is how many items were skipped by the pops that returned one.
//
// When operations overlap, their true order is unknown. A pop is therefore
// charged with the smaller keys whose push had returned before it began, less
// the smaller keys whose pop had begun by the time it returned. That is exact
// for a pop that overlaps nothing. Otherwise it is a lower bound, short by at
// most the number of operations that overlap the pop.
type RankError struct {
	Mean float64 `json:"mean"`
	P99  int     `json:"p99"`
	Max  int     `json:"max"`
}

// Scan is the check for large histories. In O(n log n) time it looks for a pop
// that breaks the rules however overlapping operations are ordered. The verdict
// is Illegal if there is one, and otherwise Undecided: never Legal. The error is
// for a malformed history.
func Scan(h History) (Result, error) {
	return ScanWindow(h, math.MinInt64, math.MaxInt64)
}

// ScanWindow is [Scan], but its Summary covers only the operations called from tick first
// to tick last, so that filling and emptying a queue stay out of the figures.
// The verdict and the ledger still cover all of h.
func ScanWindow(h History, first, last int64) (Result, error) {
	x, err := newIndex(h)
	if err != nil {
		return Result{}, err
	}
	result, summary := x.measure(func(op int32) bool { return first <= x.call(op) && x.call(op) <= last })
	result.summary = func() Summary { return summary }
	return result, nil
}

// scanner holds what the passes of a scan share.
type scanner struct {
	*index
	pushes []int32 // by call
	pops   []int32 // empty or of a pushed item, by start
	level  []int32 // of each push's key, among the pushes that a pass looks at
}

func (x *index) scan() Result {
	result, summary := x.measure(func(int32) bool { return true })
	x.scanned = &summary
	return result
}

// measure scans x and sums up the operations that are in the window.
func (x *index) measure(inWindow func(op int32) bool) (Result, Summary) {
	s := scanner{index: x, pushes: x.ofKind(Push), level: make([]int32, len(x.Ops))}
	var summary Summary
	for i, op := range x.Ops {
		if !inWindow(int32(i)) {
			continue
		}
		summary.Ops++
		if !x.alone[i] {
			summary.Overlapped++
		}
		if op.Kind == EmptyPop {
			summary.EmptyPops++
		}
	}
	var found *finding
	summary.Ledger, found = s.audit()
	levels := s.rankKeys(s.pushes, s.level)
	skipped := s.countSkipped(levels)
	summary.RankError = s.rankError(skipped, inWindow)
	if found == nil {
		found = s.checkCounts(skipped)
	}
	if found == nil && x.Model.Guarantee.Temporal() {
		found = s.checkAges(levels)
	}
	if found != nil {
		return x.illegal(LargeCheck, found), summary
	}
	return Result{Method: LargeCheck, Explanation: "the large check found no certain violation"}, summary
}

// audit fills the ledger, lists s.pops, and returns the first breach of rule 1.
func (s *scanner) audit() (ledger Ledger, first *finding) {
	ledger.Pushed = len(s.pushes)
	for _, push := range s.pushes {
		if s.partner[push] == none {
			ledger.Left++
		}
	}
	for _, pop := range s.ofKind(Pop, EmptyPop) {
		push := s.partner[pop]
		other, why := none, "no push added that item"
		switch {
		case s.Ops[pop].Kind == EmptyPop || push != none && s.partner[push] == pop && s.call(push) <= s.ret(pop):
			s.pops = append(s.pops, pop)
			continue
		case push == none:
			ledger.Unknown++
		case s.partner[push] != pop:
			ledger.Repeated++
			other, why = s.partner[push], "the item came out twice: it was also returned by "
		default:
			ledger.Unknown++
			other, why = push, "it ended before "
		}
		if first == nil {
			first = &finding{pop: pop, why: why}
			if other != none {
				first.why += s.Ops[other].String()
				first.others = []int32{other}
			}
		}
	}
	s.pops = sortedBy(s.pops, s.start)
	return ledger, first
}

// start is the earliest tick at which pop can take effect: not before its item's push.
func (x *index) start(pop int32) int64 {
	if push := x.partner[pop]; push != none {
		return max(x.call(pop), x.call(push))
	}
	return x.call(pop)
}

// end is the latest tick at which push can take effect: not after its item's pop.
func (x *index) end(push int32) int64 {
	if pop := x.partner[push]; pop != none {
		return max(x.call(push), min(x.ret(push), x.ret(pop)))
	}
	return x.ret(push)
}

// outlives reports whether the item of push is certainly still there at tick.
func (x *index) outlives(push int32, tick int64) bool {
	return x.partner[push] == none || x.start(x.partner[push]) > tick
}

// countSkipped returns, for each operation in s.pops, the lower bound that
// RankError describes.
func (s *scanner) countSkipped(levels int) []int32 {
	level := func(pop int32) int32 {
		if s.Ops[pop].Kind == EmptyPop {
			return int32(levels)
		}
		return s.level[s.partner[pop]]
	}
	skipped := make([]int32, len(s.Ops))
	tree := make(counts, levels)
	pushes := sortedBy(s.pushes, s.end)
	for _, pop := range s.pops {
		for ; len(pushes) > 0 && s.end(pushes[0]) < s.start(pop); pushes = pushes[1:] {
			tree.add(s.level[pushes[0]], 1)
		}
		skipped[pop] = tree.below(level(pop))
	}
	clear(tree)
	begun := s.pops
	for _, pop := range sortedBy(s.pops, s.ret) {
		for ; len(begun) > 0 && s.start(begun[0]) <= s.ret(pop); begun = begun[1:] {
			tree.add(level(begun[0]), 1) // an empty pop's level is outside the tree
		}
		skipped[pop] = max(0, skipped[pop]-tree.below(level(pop)))
	}
	return skipped
}

func (s *scanner) rankError(skipped []int32, inWindow func(int32) bool) RankError {
	var ranks []int32
	var sum int64
	for _, pop := range s.pops {
		if s.Ops[pop].Kind == Pop && inWindow(pop) {
			ranks = append(ranks, skipped[pop])
			sum += int64(skipped[pop])
		}
	}
	if len(ranks) == 0 {
		return RankError{}
	}
	slices.Sort(ranks)
	n := len(ranks)
	return RankError{Mean: float64(sum) / float64(n), P99: int(ranks[n-1-n/100]), Max: int(ranks[n-1])}
}

// checkCounts applies rule 2 and the structural bound.
func (s *scanner) checkCounts(skipped []int32) *finding {
	for _, pop := range s.pops {
		cause := spec.SkippedTooMany
		if s.Ops[pop].Kind == EmptyPop && s.alone[pop] && skipped[pop] > 0 {
			cause = spec.EmptyAlone
		} else if s.Model.Guarantee != spec.Structural || int(skipped[pop]) <= s.Model.Rho {
			continue
		}
		return s.skipping(pop, cause, slices.DeleteFunc(slices.Clone(s.pushes), func(push int32) bool {
			return s.end(push) >= s.start(pop) || !s.outlives(push, s.ret(pop)) || !s.skips(pop, push)
		}))
	}
	return nil
}

// checkAges applies the central or hybrid guarantee. s.level must rank all pushes.
func (s *scanner) checkAges(levels int) *finding {
	pushesAt, popsAt := s.byPlace(s.pushes), s.byPlace(s.pops)
	due := make([]int64, len(s.Ops))
	if s.Model.Guarantee == spec.Central {
		s.findDue(s.pushes, due)
	} else {
		for _, pushes := range pushesAt {
			s.findDue(pushes, due)
		}
	}
	tree := slices.Repeat([]int32{none}, levels)
	if pop, push := s.findSkip(tree, s.pushes, s.pops, func(push int32) int64 { return due[push] }); pop != none {
		return s.skipping(pop, spec.SkippedOld, []int32{push})
	}
	for place := range pushesAt {
		if pop, push := s.findSkip(tree, pushesAt[place], popsAt[place], s.end); pop != none {
			return s.skipping(pop, spec.SkippedOwn, []int32{push})
		}
	}
	return nil
}

// findDue sets due, for each of pushes, to the tick by which k others of them
// have certainly followed it: the kth smallest end among those called after its
// own end. It is MaxInt64, before which every pop starts, if that never happens.
func (s *scanner) findDue(pushes []int32, due []int64) {
	byEnd := sortedBy(pushes, s.end)
	// Until a push's turn comes, due holds its position in byEnd.
	for n, push := range byEnd {
		due[push] = int64(n)
	}
	position := make([]int32, len(pushes))
	for n, push := range pushes {
		position[n] = int32(due[push])
	}
	followers, next := make(counts, len(pushes)), len(pushes)-1
	for _, push := range slices.Backward(byEnd) {
		for ; next >= 0 && s.call(pushes[next]) > s.end(push); next-- {
			followers.add(position[next], 1)
		}
		due[push] = math.MaxInt64
		if k := s.Ops[push].K; k == 0 {
			due[push] = s.end(push)
		} else if n := followers.kth(k); n < len(byEnd) {
			due[push] = s.end(byEnd[n])
		}
	}
}

// findSkip returns a pop that started after a push was due and skipped its item,
// which outlived the pop; or none. pops must be in order of start.
//
// tree is a Fenwick tree over levels that holds the due push whose item stays
// longest. It is all none before and after a call that finds nothing.
func (s *scanner) findSkip(tree, pushes, pops []int32, due func(int32) int64) (pop, push int32) {
	stays := func(push, than int32) bool {
		return than == none || s.partner[than] != none && s.outlives(push, s.start(s.partner[than]))
	}
	waiting := sortedBy(pushes, due)
	for _, pop := range pops {
		for ; len(waiting) > 0 && due(waiting[0]) < s.start(pop); waiting = waiting[1:] {
			// A node covers the one before it on this path, so the first loss ends it.
			for i := int(s.level[waiting[0]]); i < len(tree) && stays(waiting[0], tree[i]); i |= i + 1 {
				tree[i] = waiting[0]
			}
		}
		level := int32(len(tree))
		if s.Ops[pop].Kind == Pop {
			level = s.level[s.partner[pop]]
		}
		for i := level; i > 0; i &= i - 1 {
			if push := tree[i-1]; push != none && s.outlives(push, s.ret(pop)) {
				return pop, push
			}
		}
	}
	for _, push := range pushes {
		for i := int(s.level[push]); i < len(tree) && tree[i] != none; i |= i + 1 {
			tree[i] = none
		}
	}
	return none, none
}

// finding is a pop that is certainly illegal.
type finding struct {
	pop    int32
	why    string
	others []int32 // the operations that show it: pushes of skipped items, or a rival pop
}

// skipping is the finding that pop skipped the items of pushes.
func (x *index) skipping(pop int32, cause spec.Cause, pushes []int32) *finding {
	pushes = sortedBy(pushes, x.key)
	v := spec.Violation{Model: x.Model, Cause: cause, Item: x.Ops[pushes[0]].item(), Count: len(pushes)}
	return &finding{pop: pop, why: v.Error(), others: pushes}
}

// accuse words the case against pop.
func (x *index) accuse(pop int32, why string) string {
	what := x.Ops[pop].String()
	if push := x.partner[pop]; push != none {
		what += fmt.Sprintf(" (key %d)", x.key(push))
	}
	return what + " is illegal, because " + why
}
