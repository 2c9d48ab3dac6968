package itemlog

import "github.com/kprio/kprio/internal/atomics"

// The states of a cell only rise. A cell that one place writes before it shares
// it stays blank until it is gone; only a window uses the two between.
const (
	blank    = iota
	reserved // one pusher is writing the item
	filled
	gone // taken, or sealed without an item
)

// Cell holds one item, which any number of places may refer to and one takes.
// The key is constant once the cell is shared. The value belongs to the pusher
// until then, and afterwards to the place whose take succeeds.
type Cell[K, V any] struct {
	state atomics.Uint32
	key   K
	value V
}

// BlockSize returns how many cells to allocate together. One live item keeps
// its whole block alive, so blocks are small.
func BlockSize() int { return atomics.Size(32, 2) }

// Set writes the item of a cell that no other place can see yet.
func (c *Cell[K, V]) Set(key K, value V) { c.key, c.value = key, value }

// Reserve claims a blank cell of a window. The caller must then call Fill.
func (c *Cell[K, V]) Reserve() bool {
	return c.state.Load() == blank && c.state.CompareAndSwap(blank, reserved)
}

// Fill puts an item in a reserved cell. It fails if the cell has been sealed.
func (c *Cell[K, V]) Fill(key K, value V) bool {
	c.Set(key, value)
	if c.state.CompareAndSwap(reserved, filled) {
		return true
	}
	var none V
	c.value = none
	return false
}

// Filled reports whether a cell of a window holds a live item.
func (c *Cell[K, V]) Filled() bool { return c.state.Load() == filled }

// Seal makes sure that no item enters the cell from now on. It does not wait
// for a pusher that has reserved the cell: that pusher's Fill fails.
func (c *Cell[K, V]) Seal() {
	for {
		state := c.state.Load()
		if state >= filled || c.state.CompareAndSwap(state, gone) {
			return
		}
	}
}

func (c *Cell[K, V]) gone() bool { return c.state.Load() == gone }

// take returns the value to exactly one caller, and clears it for the collector.
func (c *Cell[K, V]) take() (value V, ok bool) {
	if c.state.Swap(gone) == gone {
		return value, false
	}
	value, c.value = c.value, value
	return value, true
}
