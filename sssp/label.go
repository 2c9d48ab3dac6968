package sssp

import (
	"errors"
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// A label stores a tentative distance, and uint64(label) is that distance as package length has it.
// An int32 halves the memory that a search reads at random, and its -1 widens to the infinite length.
type label interface{ int32 | uint64 }

// errNarrow ends a search that met a distance too large for its labels.
var errNarrow = errors.New("distance does not fit the label")

// Package atomic has no generic integer. The tests of size below compile to nothing.

func load[D label](p *D) D {
	if unsafe.Sizeof(*p) == 4 {
		return D(atomic.LoadInt32((*int32)(unsafe.Pointer(p))))
	}
	return D(atomic.LoadUint64((*uint64)(unsafe.Pointer(p))))
}

// lower sets *p to d if that is less, and returns what it held.
func lower[D label](p *D, d D) D {
	for {
		if unsafe.Sizeof(d) == 4 {
			old := atomic.LoadUint32((*uint32)(unsafe.Pointer(p)))
			if old <= uint32(d) || atomic.CompareAndSwapUint32((*uint32)(unsafe.Pointer(p)), old, uint32(d)) {
				return D(old)
			}
		} else {
			old := atomic.LoadUint64((*uint64)(unsafe.Pointer(p)))
			if old <= uint64(d) || atomic.CompareAndSwapUint64((*uint64)(unsafe.Pointer(p)), old, uint64(d)) {
				return D(old)
			}
		}
	}
}

// within lists the nodes whose labels are in [floor, floor+width), and returns how many they are.
// dist holds the labels from the node first on.
//
//go:noinline
func within[D label](dist []D, first uint32, floor, width uint64, nodes []uint32) (n int) {
	const block = 64
	for ; len(dist) >= block; dist, first = dist[block:], first+block {
		var found uint64
		for part := dist[:block]; len(part) >= 4; part = part[4:] {
			_, a := bits.Sub64(uint64(load(&part[0]))-floor, width, 0)
			found, _ = bits.Add64(found, found, a)
			_, b := bits.Sub64(uint64(load(&part[1]))-floor, width, 0)
			found, _ = bits.Add64(found, found, b)
			_, c := bits.Sub64(uint64(load(&part[2]))-floor, width, 0)
			found, _ = bits.Add64(found, found, c)
			_, d := bits.Sub64(uint64(load(&part[3]))-floor, width, 0)
			found, _ = bits.Add64(found, found, d)
		}
		for found = bits.Reverse64(found); found != 0; found &= found - 1 {
			nodes[n] = first + uint32(bits.TrailingZeros64(found))
			n++
		}
	}
	for i := range dist {
		nodes[n] = first + uint32(i)
		n += count(uint64(load(&dist[i]))-floor < width)
	}
	return n
}
