package seq

import (
	"unsafe"

	"github.com/kprio/kprio/internal/prefetch"
)

// bucket is a stack of chunks of unsorted items. The zero value is empty.
//
// The stack is persistent: below is the bucket as it was when its top chunk
// filled. So a copy of a bucket keeps its meaning while items are added to the
// original, and dropping the top chunk restores the range of the rest.
type bucket[K, V any] struct {
	items []Item[K, V] // the top chunk, with no pointer beyond its length; those below have no room
	below *bucket[K, V]
	under int // the number of items below
	low   K   // the least key
	high  K   // the greatest number, or the latest of keys that are compared
}

func (b *bucket[K, V]) size() int { return b.under + len(b.items) }

// dropChunk removes the top chunk.
func (b *bucket[K, V]) dropChunk() {
	if b.below == nil {
		*b = bucket[K, V]{}
	} else {
		*b = *b.below
	}
}

// prefetch asks for the top chunk of b, which may be nil, and for the link below, which it returns.
func (b *bucket[K, V]) prefetch() *bucket[K, V] {
	if b == nil {
		return nil
	}
	prefetch.Bytes(unsafe.Pointer(b.below), unsafe.Sizeof(*b))
	prefetch.Bytes(unsafe.Pointer(unsafe.SliceData(b.items)), min(prefetchBytes, uintptr(len(b.items))*unsafe.Sizeof(Item[K, V]{})))
	return b.below
}

// stackOn puts the chunks of from on top of b, in their order.
func (b *bucket[K, V]) stackOn(from bucket[K, V], order Order[K, V]) {
	var links []*bucket[K, V]
	for link := &from; link != nil && link.size() > 0; link = link.below {
		links = append(links, link)
	}
	for i := len(links) - 1; i >= 0; i-- {
		below, top := *b, *links[i]
		below.items = below.items[:len(below.items):len(below.items)]
		top.below, top.under = &below, below.size()
		order.cover(&top, &below)
		*b = top
	}
}

const (
	// chunkBytes is about the size of a chunk, and so the most that one item wastes.
	chunkBytes = 2048
	// prefetchBytes is enough of a chunk for the processor to follow the rest by itself.
	prefetchBytes = 512
	// The number of empty chunks that a pool keeps, for few items and for many.
	fewSpares, manySpares = 32, 384
)

// pool is one goroutine's empty chunks. They have one size, so those just read,
// which are in the cache, serve for what is written next. They keep nothing reachable.
type pool[K, V any] struct {
	order  Order[K, V]
	chunks [][]Item[K, V]
	size   int
	// shared means that chunks may be read only once they are claimed.
	shared bool
	links  []*bucket[K, V]
	issued [][]Item[K, V] // of a shared pool: the chunks that the current edit has used
	random sampler
	// keepsAll lifts the limits on the number of empty chunks.
	keepsAll bool
}

func chunkSize[K, V any]() int {
	return max(1, chunkBytes/max(1, int(unsafe.Sizeof(Item[K, V]{}))))
}

// fit lets go of the chunks that a ladder of n items will not need soon.
func (p *pool[K, V]) fit(n int) {
	if keep := fewSpares + 2*n/p.size; keep < len(p.chunks) && !p.keepsAll {
		clear(p.chunks[keep:])
		p.chunks = p.chunks[:keep]
	}
}

// extend gives b an empty top chunk, into which key is about to go.
func (p *pool[K, V]) extend(b *bucket[K, V], key K) {
	if len(b.items) == 0 {
		b.low, b.high = key, key
	} else {
		var link *bucket[K, V]
		if last := len(p.links) - 1; last >= 0 {
			link, p.links[last], p.links = p.links[last], nil, p.links[:last]
		} else {
			link = new(bucket[K, V])
		}
		*link = *b
		b.below, b.under = link, link.size()
	}
	if last := len(p.chunks) - 1; last >= 0 {
		b.items, p.chunks[last], p.chunks = p.chunks[last], nil, p.chunks[:last]
	} else {
		b.items = make([]Item[K, V], 0, p.size)
	}
	if p.shared {
		p.issued = append(p.issued, b.items)
	}
}

// Access says what a goroutine that has claimed items may reuse of their memory.
type Access int

const (
	// Visitor may reuse full chunks. The ladder's owner may be writing to the room of the others.
	Visitor Access = iota
	// Owner may reuse every chunk.
	Owner
	// Alone is the owner when no one else can be reading the links either.
	Alone
)

// release clears the top chunk of b, whose items the caller has claimed, and drops it.
func (p *pool[K, V]) release(b *bucket[K, V], access Access) {
	items, link := b.items, b.below
	p.order.Reset(items)
	if (len(items) == p.size || access >= Owner && cap(items) == p.size) && (len(p.chunks) < manySpares || p.keepsAll) {
		p.chunks = append(p.chunks, items[:0])
	}
	b.dropChunk()
	if link != nil && access == Alone && (len(p.links) < manySpares || p.keepsAll) {
		*link = bucket[K, V]{}
		p.links = append(p.links, link)
	}
}

// unload moves the top chunks of b to out, until keep items are left.
func (p *pool[K, V]) unload(b *bucket[K, V], keep int, access Access, out []Item[K, V]) []Item[K, V] {
	for b.size() > keep {
		out = append(out, b.items...)
		p.release(b, access)
	}
	return out
}
