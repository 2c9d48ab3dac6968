package buckets

import (
	"unsafe"

	"github.com/kprio/kprio/internal/seq"
)

// chunkBytes is about the size of a chunk, and so the most that one item wastes.
const chunkBytes = 2048

// chunk is a link of the storage of one block. Chunks have one size, so the ones
// that a place has just read, which are in its cache, serve for what it writes next.
type chunk[K, V any] struct {
	items []seq.Item[K, V]
	next  *chunk[K, V]
}

// chunkPool is one client's empty chunks. They are zeroed, so they hold no key or value.
type chunkPool[K, V any] struct {
	free       *chunk[K, V]
	size, room int // items in a chunk; how many more chunks to keep
}

func makeChunkPool[K, V any](unit int) chunkPool[K, V] {
	fit := chunkBytes / max(1, int(unsafe.Sizeof(seq.Item[K, V]{})))
	size := max(1, min(fit, unit/4))
	return chunkPool[K, V]{size: size, room: 64 + 4*unit/size}
}

// pack copies items to a chain of chunks.
func (p *chunkPool[K, V]) pack(items []seq.Item[K, V]) (chain *chunk[K, V]) {
	for len(items) > 0 {
		c := p.free
		if c != nil {
			p.free = c.next
			p.room++
		} else {
			c = &chunk[K, V]{items: make([]seq.Item[K, V], 0, p.size)}
		}
		n := min(len(items), p.size)
		c.items, c.next = append(c.items, items[:n]...), chain
		chain, items = c, items[n:]
	}
	return chain
}

// unpack appends the items of a chain that the caller owns, and takes its chunks.
func (p *chunkPool[K, V]) unpack(chain *chunk[K, V], items []seq.Item[K, V]) []seq.Item[K, V] {
	for chain != nil {
		c := chain
		chain, items = c.next, append(items, c.items...)
		c.items, c.next = reset(c.items), nil
		if p.room > 0 {
			p.free, c.next = c, p.free
			p.room--
		}
	}
	return items
}

func reset[T any](s []T) []T {
	clear(s)
	return s[:0]
}
