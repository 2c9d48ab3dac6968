package graph

import (
	"cmp"
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strconv"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// A ref stands for a node of an edge list until all nodes are known, and so can be numbered.
// An id below smallIDs is its own ref. Other refs are an index plus one of the other two constants.
const (
	smallIDs = 1 << 28
	largeRef = 1 << 30
	textRef  = 1 << 31
)

// A nodeSet gathers the nodes of an edge list.
type nodeSet struct {
	ids      string // Options.IDs
	listedIn string // the file that lists all nodes, once it is read
	count    int

	small     []uint64 // a bit for each id
	large     []largeID
	texts     []string
	textLines []int64 // where each text first stands

	refs refTable // of the large ids, and of every spelling so far
}

type largeID struct {
	id    uint64
	index uint32 // its place until finish sorts them
}

// growth returns the bytes that the set may yet need: to double its tables, and to finish.
func (s *nodeSet) growth() int64 {
	return 8*int64(s.count) + 64*int64(len(s.refs.slots)) + 16*int64(len(s.texts))
}

// fill adds the ids from 1 to n, if the set holds no other node.
func (s *nodeSet) fill(n uint64) error {
	if n == 0 || n >= smallIDs || len(s.large)+len(s.texts) > 0 || s.hasSmall(0) || s.largestSmall() > n {
		return nil
	}
	if err := memory.Check(8 * int64(n)); err != nil {
		return err
	}
	for id := n; id > 0; id-- {
		if !s.hasSmall(id) {
			s.addSmall(id)
		}
	}
	return nil
}

func (s *nodeSet) largestSmall() uint64 {
	return uint64(64*(len(s.small)-1) + bits.Len64(s.small[len(s.small)-1]) - 1)
}

func (s *nodeSet) hasSmall(id uint64) bool {
	return id/64 < uint64(len(s.small)) && s.small[id/64]&(1<<(id%64)) != 0
}

// addSmall takes a new node. It fails where the id is not small, or the set is closed.
func (s *nodeSet) addSmall(id uint64) bool {
	if id >= smallIDs || s.listedIn != "" || s.count == MaxNodes {
		return false
	}
	if words := int(id/64) + 1; words > len(s.small) {
		s.small = append(s.small, make([]uint64, words-len(s.small))...)
	}
	s.small[id/64] |= 1 << (id % 64)
	s.count++
	return true
}

var errNoName = errors.New("the name of a node is missing; if the row holds totals, or is otherwise no arc, delete it")

// byName adds the node if it is new.
func (s *nodeSet) byName(spelling []byte, lines *text.Lines) (ref uint32, err error) {
	if len(spelling) == 0 {
		return 0, errNoName
	}
	if id, ok := numeral.Whole(spelling); ok && (spelling[0] != '0' || len(spelling) == 1) { // so that it prints as spelled
		return s.byKey(idKey(id), spelling, lines)
	}
	return s.byKey(spellingKey(spelling), spelling, lines)
}

// byKey is byName for a caller that has the key.
func (s *nodeSet) byKey(k nodeKey, spelling []byte, lines *text.Lines) (ref uint32, err error) {
	if k.hi == tagID && (s.hasSmall(k.lo) || s.addSmall(k.lo)) {
		return uint32(k.lo), nil
	}
	if ref, ok := s.refs.find(k, spelling); ok {
		return ref, nil
	}
	return s.add(k, spelling, lines)
}

// add takes a new large id or spelling, or tells why the set is closed. A spelling is cleaned once, and may turn out
// to be a known node.
func (s *nodeSet) add(k nodeKey, spelling []byte, lines *text.Lines) (ref uint32, err error) {
	var name string
	if k.hi != tagID {
		if name, err = s.clean(spelling, lines); err != nil {
			return 0, err
		}
		if name != string(spelling) {
			if ref, err = s.byName([]byte(name), lines); err == nil {
				s.refs.insert(k, string(spelling), ref)
			}
			return ref, err
		}
	}
	switch s.count++; {
	case s.listedIn != "":
		return 0, fmt.Errorf("the node %.40q is not in %s, which must list them all", spelling, s.listedIn)
	case s.count > MaxNodes:
		return 0, fmt.Errorf("more nodes than the limit of %d", MaxNodes)
	case k.hi == tagID:
		ref = largeRef + uint32(len(s.large))
		s.large = push(s.large, largeID{k.lo, uint32(len(s.large))})
	default:
		ref = textRef + uint32(len(s.texts))
		s.texts, s.textLines = push(s.texts, name), push(s.textLines, lines.Number)
	}
	s.refs.insert(k, name, ref)
	return ref, nil
}

// push is append that doubles a full slice, and so copies a long one less often.
func push[T any](list []T, x T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list)+1)
	}
	return append(list, x)
}

// finish numbers the nodes: ids in ascending order, then other names as they first came. It puts those
// numbers in place of the refs in lists. Only count may be used after it.
func (s *nodeSet) finish(lists []*arcList) (n names) {
	ids := make([]uint64, 0, s.count-len(s.texts))
	before := make([]uint32, len(s.small))
	for i, word := range s.small {
		before[i] = uint32(len(ids))
		for ; word != 0; word &= word - 1 {
			ids = append(ids, uint64(64*i+bits.TrailingZeros64(word)))
		}
	}
	largeNumber := make([]uint32, len(s.large))
	slices.SortFunc(s.large, func(a, b largeID) int { return cmp.Compare(a.id, b.id) })
	for _, large := range s.large {
		largeNumber[large.index] = uint32(len(ids))
		ids = append(ids, large.id)
	}

	switch {
	case len(s.texts) > 0:
		list := make([]string, 0, s.count)
		for _, id := range ids {
			list = append(list, strconv.FormatUint(id, 10))
		}
		n = textNames(append(list, s.texts...))
	case ids[len(ids)-1]-ids[0] == uint64(len(ids)-1):
		n.base = ids[0]
	default:
		n.ids = ids
	}
	number := func(ref uint32) uint32 {
		switch {
		case ref < smallIDs:
			return before[ref/64] + uint32(bits.OnesCount64(s.small[ref/64]&(1<<(ref%64)-1)))
		case ref < textRef:
			return largeNumber[ref-largeRef]
		}
		return uint32(len(ids)) + ref - textRef
	}
	shifted, base := n.text == nil && n.ids == nil && len(s.large) == 0, uint32(n.base)
	for _, list := range lists {
		for _, a := range list.all() {
			if shifted {
				a.from, a.to = a.from-base, a.to-base
			} else {
				a.from, a.to = number(a.from), number(a.to)
			}
		}
	}
	return n
}
