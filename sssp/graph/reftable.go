package graph

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
)

// A nodeKey is an id or a spelling, or the hash of a spelling too long to fit. The top byte of hi
// tells which: it is the length of a short spelling, or one of the tags. The zero key is unused.
type nodeKey struct{ lo, hi uint64 }

const (
	maxShort = 15
	tagID    = (maxShort + 1) << 56
	tagHash  = (maxShort + 2) << 56
)

var hashSeed = maphash.MakeSeed()

func idKey(id uint64) nodeKey { return nodeKey{id, tagID} }

// spellingKey takes a spelling that is not empty.
func spellingKey(b []byte) nodeKey {
	n := len(b)
	if n > maxShort {
		return nodeKey{maphash.Bytes(hashSeed, b), tagHash}
	}
	k := nodeKey{hi: uint64(n) << 56}
	if n < 8 {
		for _, c := range b {
			k.lo = k.lo<<8 | uint64(c)
		}
		return k
	}
	k.lo = binary.LittleEndian.Uint64(b)
	k.hi |= binary.LittleEndian.Uint64(b[n-8:]) >> 8
	return k
}

// A refTable maps ids and spellings to refs, by linear probing. Unlike a Go map, it mostly needs one
// cache line for a lookup, and can fetch that line ahead; that decides how fast such files load.
type refTable struct {
	slots []refSlot // a power of two of them, at most half in use
	shift uint8     // leaves as many bits of a hash as index the slots
	used  int
	long  []string // the spellings behind the hashes
	salt  nodeKey  // random, so that no pattern of keys is always slow
}

type refSlot struct {
	key  nodeKey
	ref  uint32
	long uint32
}

func newRefTable() refTable {
	return refTable{slots: make([]refSlot, 1<<6), shift: 64 - 6, salt: nodeKey{rand.Uint64(), rand.Uint64()}}
}

// home takes the top bits of the hash, so that growing the table writes in order.
func (t *refTable) home(k nodeKey) uint64 {
	hi, lo := bits.Mul64(k.lo^t.salt.lo, k.hi^t.salt.hi)
	return (hi ^ lo) * 0x9e3779b97f4a7c15 >> (t.shift & 63)
}

func (t *refTable) slot(i uint64) *refSlot { return &t.slots[i&uint64(len(t.slots)-1)] }

// touch brings the slot of a key into the cache. The caller must use the result, or the load is dropped.
func (t *refTable) touch(k nodeKey) uint64 { return t.slot(t.home(k)).key.hi }

// find needs the spelling only where the key is its hash.
func (t *refTable) find(k nodeKey, spelling []byte) (ref uint32, ok bool) {
	for i := t.home(k); ; i++ {
		s := t.slot(i)
		if s.key == k && (k.hi != tagHash || t.long[s.long] == string(spelling)) {
			return s.ref, true
		}
		if s.key.hi == 0 {
			return 0, false
		}
	}
}

// insert takes an id or spelling that is new.
func (t *refTable) insert(k nodeKey, spelling string, ref uint32) {
	if t.used++; 2*t.used > len(t.slots) {
		old := t.slots
		t.slots, t.shift = make([]refSlot, 2*len(old)), t.shift-1
		for _, s := range old {
			if s.key.hi != 0 {
				t.place(s)
			}
		}
	}
	t.place(refSlot{k, ref, uint32(len(t.long))})
	if k.hi == tagHash {
		t.long = push(t.long, spelling)
	}
}

func (t *refTable) place(s refSlot) {
	i := t.home(s.key)
	for t.slot(i).key.hi != 0 {
		i++
	}
	*t.slot(i) = s
}
