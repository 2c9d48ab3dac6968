package search

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"unsafe"
)

// maxMaskedSize is the size of state beyond which the runtime's hash is as fast as ours.
const maxMaskedSize = 64

// A hasher hashes states. One that is small and holds only integers and booleans is hashed by its bytes, under a
// mask that hides the padding. That takes a fraction of the time of package maphash, which serves for the rest.
type hasher[S comparable] struct {
	masked bool
	mask   [maxMaskedSize / 8]uint64
	salt   uint64
	seed   maphash.Seed
}

func makeHasher[S comparable]() hasher[S] {
	h := hasher[S]{salt: rand.Uint64(), seed: maphash.MakeSeed()}
	t := reflect.TypeFor[S]()
	h.masked = t.Size() <= maxMaskedSize && markCompared(t, h.maskBytes()[:])
	return h
}

func (h *hasher[S]) maskBytes() *[maxMaskedSize]byte {
	return (*[maxMaskedSize]byte)(unsafe.Pointer(&h.mask))
}

// markCompared sets the bytes of mask that == compares in a value of type t, and reports whether that is all == does.
func markCompared(t reflect.Type, mask []byte) bool {
	switch kind := t.Kind(); {
	case t.Size() == 0:
	case kind == reflect.Array:
		for i := range uintptr(t.Len()) {
			if !markCompared(t.Elem(), mask[i*t.Elem().Size():]) {
				return false
			}
		}
	case kind == reflect.Struct:
		for field := range t.Fields() {
			if field.Name != "_" && !markCompared(field.Type, mask[field.Offset:]) {
				return false
			}
		}
	case reflect.Bool <= kind && kind <= reflect.Uintptr:
		for i := range t.Size() {
			mask[i] = 0xff
		}
	default:
		return false
	}
	return true
}

func (h *hasher[S]) hash(state *S) uint64 {
	if !h.masked {
		return maphash.Comparable(h.seed, *state)
	}
	const odd = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	size, data, sum := min(unsafe.Sizeof(*state), maxMaskedSize), unsafe.Pointer(state), h.salt
	at := uintptr(0)
	for ; at+8 <= size; at += 8 {
		var word uint64 // a copy by bytes is one load, and needs no alignment
		*(*[8]byte)(unsafe.Pointer(&word)) = *(*[8]byte)(unsafe.Add(data, at))
		high, low := bits.Mul64(sum^(word&h.mask[at/8]), odd)
		sum = high ^ low
	}
	for ; at < size; at++ {
		sum ^= uint64(*(*byte)(unsafe.Add(data, at))&h.maskBytes()[at]) << (at % 8 * 8)
	}
	high, low := bits.Mul64(sum, odd)
	return high ^ low
}
