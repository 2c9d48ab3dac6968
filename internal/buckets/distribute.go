package buckets

import "github.com/kprio/kprio/internal/seq"

// distribute copies items, which belong in the buckets from first to last, into
// new blocks of next.
func (c *Client[K, V]) distribute(next *state[K, V], items []seq.Item[K, V], first, last int) {
	if len(items) == 0 {
		return
	}
	if first == last {
		for len(items) > 0 {
			n := min(len(items), c.unit)
			c.place(next, first, c.newBlock(items[:n]))
			items = items[n:]
		}
		return
	}
	middle := (first + last) / 2
	upper := c.order.Partition(items, next.buckets[middle].pivot, next.buckets[middle].inclusive)
	c.distribute(next, items[upper:], first, middle)
	c.distribute(next, items[:upper], middle+1, last)
}

func (c *Client[K, V]) newBlock(items []seq.Item[K, V]) *block[K, V] {
	b := &block[K, V]{chunks: c.pool.pack(items), size: len(items), sample: items[c.random.Below(len(items))].Key}
	b.low, b.high = c.order.Range(items)
	return b
}

func (c *Client[K, V]) place(next *state[K, V], i int, b *block[K, V]) {
	next.buckets[i].top = b.stackOn(next.buckets[i].top, c.order)
	c.placed = append(c.placed, b)
}

// replace puts the blocks of a commit that failed into next. No other place has
// seen them. Those that a new pivot divides are appended to items instead.
func (c *Client[K, V]) replace(next *state[K, V], items []seq.Item[K, V]) []seq.Item[K, V] {
	c.outgoing, c.placed = c.placed, c.outgoing
	for _, b := range c.outgoing {
		if i := next.locate(b.low, c.order); i == next.locate(b.high, c.order) {
			c.place(next, i, b)
		} else {
			items = c.pool.unpack(b.chunks, items)
		}
	}
	c.outgoing = reset(c.outgoing)
	return items
}
