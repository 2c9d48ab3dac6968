package graph

import (
	"math/bits"
	"math/rand/v2"
)

// A refTable maps keys other than 0 to refs, by linear probing. A lookup touches one cache line,
// where a Go map touches several, and that decides how fast sparse ids load.
type refTable struct {
	slots []refSlot // a power of two of them, at most half in use
	used  int
	salt  uint64 // random, so that no pattern of ids is always slow
}

type refSlot struct {
	key      uint64
	ref      uint32
	spelling uint32 // index in nodeSet.spellings
}

func newRefTable() refTable { return refTable{slots: make([]refSlot, 64), salt: rand.Uint64()} }

// find returns the slot of key, or the empty one where it belongs.
func (t *refTable) find(key uint64) *refSlot {
	hi, lo := bits.Mul64(key^t.salt, 0x9e3779b97f4a7c15)
	mask := uint64(len(t.slots) - 1)
	for i := (hi ^ lo) * 0xbf58476d1ce4e5b9 >> 32; ; i++ {
		if slot := &t.slots[i&mask]; slot.key == key || slot.key == 0 {
			return slot
		}
	}
}

// insert takes a slot whose key is new.
func (t *refTable) insert(slot refSlot) {
	if t.used++; 2*t.used > len(t.slots) {
		old := t.slots
		t.slots = make([]refSlot, 2*len(old))
		for _, moved := range old {
			if moved.key != 0 {
				*t.find(moved.key) = moved
			}
		}
	}
	*t.find(slot.key) = slot
}
