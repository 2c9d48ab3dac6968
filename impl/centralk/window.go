package centralk

import "github.com/kprio/kprio/internal/itemlog"

// maxWidth caps a window, since every place scans it. A window narrower than k
// only makes the queue stricter.
const maxWidth = 4096

// window is the open end of the shared array: blocks of cells, all but the last
// of one size. Other places need not know its items, so it admits only an item
// whose k is at least its width: fewer than k pushes can then follow the item
// before the push that publishes it.
type window[K, V any] [][]itemlog.Cell[K, V]

func newWindow[K, V any](width, blockSize int) window[K, V] {
	w := make(window[K, V], 0, (width+blockSize-1)/blockSize)
	for ; width > 0; width -= blockSize {
		w = append(w, make([]itemlog.Cell[K, V], min(width, blockSize)))
	}
	return w
}

func (w window[K, V]) width() int {
	if len(w) == 0 {
		return 0
	}
	return (len(w)-1)*len(w[0]) + len(w[len(w)-1])
}

// locate returns the block that has the cell at an offset, and its index there.
func (w window[K, V]) locate(offset int) ([]itemlog.Cell[K, V], int) {
	size := uint32(len(w[0]))
	return w[uint32(offset)/size], int(uint32(offset) % size)
}

func (w window[K, V]) seal() {
	for _, block := range w {
		for i := range block {
			block[i].Seal()
		}
	}
}
