package heaps

import "math"

// codeHeap is the heap of an Indexed whose keys are numbers. It has four children to a node. It holds
// codes, and is padded with greatest ones, so that a step need not ask which children exist.
//
// Each method takes the places of the slots, and keeps them true.
type codeHeap struct {
	// The root is nodes[root], which puts each four siblings in one cache line.
	nodes []node
	end   int // the index past the last item
}

type node struct {
	code uint64
	slot int32
}

const root = 3

var padding = node{code: math.MaxUint64}

// extend adds a hole at the end, and returns its index.
func (h *codeHeap) extend() int {
	if h.end == len(h.nodes) {
		h.grow()
	}
	h.end++
	return h.end - 1
}

func (h *codeHeap) grow() {
	if h.end == 0 {
		h.nodes, h.end = append(h.nodes, node{}, node{}, node{}, padding), root
	}
	h.nodes = appendAll(h.nodes, []node{padding, padding, padding, padding})
}

// push adds n.
func (h *codeHeap) push(places []int32, n node) { h.rise(places, h.extend(), n) }

// remove removes the node at an index.
func (h *codeHeap) remove(places []int32, at int) {
	h.end--
	last := h.nodes[h.end]
	if h.nodes[h.end] = padding; at < h.end {
		h.settle(places, at, last)
	}
}

// settle fills a hole with n.
func (h *codeHeap) settle(places []int32, hole int, n node) {
	if hole > root && n.code < h.nodes[hole>>2+2].code {
		h.rise(places, hole, n)
	} else {
		h.sink(places, hole, n)
	}
}

// rise fills a hole with n, which belongs there or above.
func (h *codeHeap) rise(places []int32, hole int, n node) {
	nodes := h.nodes
	for ; hole > root && n.code < nodes[hole>>2+2].code; hole = hole>>2 + 2 {
		parent := nodes[hole>>2+2]
		nodes[hole], places[parent.slot] = parent, int32(hole)
	}
	nodes[hole], places[n.slot] = n, int32(hole)
}

// sink fills a hole with n, which belongs there or below.
func (h *codeHeap) sink(places []int32, hole int, n node) {
	nodes := h.nodes
	for first := 4*hole - 8; first < h.end; first = 4*hole - 8 {
		children := (*[4]node)(nodes[first : first+4 : len(nodes)])
		child, least := leastOfFour(children[0].code, children[1].code, children[2].code, children[3].code)
		if n.code <= least {
			break
		}
		slot := children[child&3].slot
		nodes[hole], places[slot], hole = node{least, slot}, int32(hole), first+child
	}
	nodes[hole], places[n.slot] = n, int32(hole)
}
