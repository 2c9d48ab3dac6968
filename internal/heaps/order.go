package heaps

import (
	"cmp"
	"math"
	"reflect"
	"strings"
	"unsafe"
)

// The small helpers of this package are all generic, even those that need not be. The loops that call
// them are compiled in the user's package, where only a generic function of this one can be inlined.

// Order is an order of keys. Numbers are ordered by their codes, and other keys by compare.
type Order[K any] struct {
	compare func(a, b K) int // nil for numbers
	coder[K]
}

// Func returns the order that compare defines. Only whether its result is negative counts.
func Func[K any](compare func(a, b K) int) Order[K] { return Order[K]{compare: compare} }

// Ascending returns the order of cmp.Compare.
func Ascending[K cmp.Ordered]() Order[K] {
	switch reflect.TypeFor[K]().Kind() {
	case reflect.String:
		return textOrder[K](strings.Compare, 0)
	case reflect.Float32:
		return Order[K]{coder: coder[K]{nans: (1<<23 - 1) << 32}}
	case reflect.Float64:
		return Order[K]{coder: coder[K]{nans: 1<<52 - 1}}
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return Order[K]{coder: coder[K]{flip: signBit}}
	default:
		return Order[K]{}
	}
}

// Descending returns the reverse of Ascending.
func Descending[K cmp.Ordered]() Order[K] {
	order := Ascending[K]()
	if order.compare != nil {
		return textOrder[K](reverseStrings, math.MaxUint64)
	}
	order.flip ^= math.MaxUint64
	return order
}

func reverseStrings(a, b string) int { return strings.Compare(b, a) }

// textOrder is Func for a K whose underlying type is string. A closure that converted
// the keys would cost an allocation for each queue, and a call for each comparison.
func textOrder[K any](compare func(a, b string) int, flip uint64) Order[K] {
	return Order[K]{*(*func(a, b K) int)(unsafe.Pointer(&compare)), coder[K]{flip: flip, nans: text}}
}

// text, as the nans of an order that compares, says that its keys are strings. Its flip then says whether
// they descend. The busiest loops use that to compare them inline.
const text = 1

func (o *Order[K]) isText() bool {
	return unsafe.Sizeof(*new(K)) == unsafe.Sizeof("") && o.nans == text
}

func (o *Order[K]) lessText(a, b *K) bool {
	if o.flip != 0 {
		return *(*string)(unsafe.Pointer(b)) < *(*string)(unsafe.Pointer(a))
	}
	return *(*string)(unsafe.Pointer(a)) < *(*string)(unsafe.Pointer(b))
}

func (o *Order[K]) less(a, b K) bool {
	if o.compare != nil {
		return o.compare(a, b) < 0
	}
	return o.code(bitsOf(&a)) < o.code(bitsOf(&b))
}

const signBit = 1 << 63

// A coder maps the bits of a number, one to one, to its code: a uint64 that is less if the number
// comes first. So one loop serves every type of number, and both directions.
type coder[K any] struct {
	flip uint64 // the bits to invert last
	// nans is 0 for integers. For floats it is the room that the positive NaNs take above +Inf.
	// Adding it wraps them round to join the negative ones, below -Inf.
	nans uint64
}

func (c coder[K]) code(bits uint64) uint64 {
	if c.nans != 0 {
		bits = c.float(bits)
	}
	return bits ^ c.flip
}

// float is the step that only floats need.
func (c coder[K]) float(bits uint64) uint64 {
	return bits ^ (uint64(int64(bits)>>63) | signBit) + c.nans
}

// bits is the inverse of code.
func (c coder[K]) bits(code uint64) uint64 {
	if code ^= c.flip; c.nans != 0 {
		code -= c.nans
		code ^= uint64(int64(^code)>>63) | signBit
	}
	return code
}

// bitsOf returns the representation of a number, at the high end of a word. The compiler keeps one case.
func bitsOf[K any](key *K) uint64 {
	switch p := unsafe.Pointer(key); unsafe.Sizeof(*key) {
	case 1:
		return uint64(*(*uint8)(p)) << 56
	case 2:
		return uint64(*(*uint16)(p)) << 48
	case 4:
		return uint64(*(*uint32)(p)) << 32
	case 8:
		return *(*uint64)(p)
	}
	return 0
}

// setBits is the inverse of bitsOf.
func setBits[K any](key *K, bits uint64) {
	switch p := unsafe.Pointer(key); unsafe.Sizeof(*key) {
	case 1:
		*(*uint8)(p) = uint8(bits >> 56)
	case 2:
		*(*uint16)(p) = uint16(bits >> 48)
	case 4:
		*(*uint32)(p) = uint32(bits >> 32)
	case 8:
		*(*uint64)(p) = bits
	}
}

// bit turns a comparison into arithmetic, so that a loop need not branch on it.
func bit[B ~bool](b B) int {
	if b {
		return 1
	}
	return 0
}
