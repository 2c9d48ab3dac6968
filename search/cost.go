package search

import (
	"math"
	"unsafe"
)

// Cost is the type of costs and bounds: any integer or float.
type Cost interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 |
		~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr |
		~float32 | ~float64
}

// The queue is fastest on plain numbers, so a node's bound and depth share one int64, its key. Less is better.
// The low 16 bits count down with the depth, and the rest follow the bound:
//
//   - An integer from -2^46 up to 2^46 fits as it is.
//   - A float loses the last 16 of its 53 significant bits, which are zero in a float32.
//   - A larger integer takes the depth's bits too, and loses only its last two.
//
// A key thus only orders the nodes. The bits that it lacks travel beside the node, so that expand gets the exact bound.
const (
	depthBits = 16
	rootDepth = 1<<depthBits - 1 // the low bits at depth 0, and their mask

	smallCost = 1 << 46
	smallKeys = smallCost << depthBits
	// largeOffset puts the keys of large integers just outside those of small ones.
	largeOffset = smallKeys - smallCost>>2

	// noKey stands for no node. It is above every key.
	noKey = math.MaxInt64
)

// A direction says which costs are better.
type direction[C Cost] struct {
	flip int64 // 0 to minimize, and all ones to maximize
}

func isFloat[C Cost]() bool { return C(1)/2 != 0 }

// extremes returns the least and the greatest value of C.
func extremes[C Cost]() (least, greatest C) {
	if isFloat[C]() {
		return C(math.Inf(-1)), C(math.Inf(1))
	}
	if least-1 > 0 {
		return 0, least - 1
	}
	least = C(uint64(1) << (8*unsafe.Sizeof(least) - 1))
	return least, least - 1
}

func (d direction[C]) better(a, b C) bool {
	if d.flip != 0 {
		return a > b
	}
	return a < b
}

// worst returns the cost that no other is worse than.
func (d direction[C]) worst() C {
	least, greatest := extremes[C]()
	if d.flip != 0 {
		return least
	}
	return greatest
}

// key returns the key for a bound, which is not NaN, and for depth bits. rest is the bits of the bound that the key
// lacks. Its common cases, and those of bound, are functions of their own, which are small enough to inline.
func (d direction[C]) key(bound C, depth int64) (key int64, rest uint16) {
	n := int64(bound)
	switch {
	case isFloat[C]():
		return d.floatKey(bound, depth)
	case d.isSmall(bound):
		return d.smallKey(bound, depth), 0
	case bound < 0:
		key = n>>2 - largeOffset
	default:
		key = int64(uint64(n)>>2) + largeOffset
	}
	return key ^ d.flip, uint16(n^d.flip) & 3
}

func (d direction[C]) floatKey(bound C, depth int64) (key int64, rest uint16) {
	float := float64(bound)
	bits := *(*int64)(unsafe.Pointer(&float)) // math.Float64bits inlines only where the caller imports math
	negate := bits>>63 ^ d.flip
	n := ((bits & math.MaxInt64) ^ negate) - negate
	return n&^rootDepth | depth, uint16(n)
}

func (direction[C]) isSmall(bound C) bool {
	return uint64(int64(bound)+smallCost) < 2*smallCost && (int64(bound) >= 0 || bound < 0)
}

func (d direction[C]) smallKey(bound C, depth int64) int64 {
	return (int64(bound)^d.flip)<<depthBits | depth
}

// isSmallKey reports whether a key is that of a small integer. The sum wraps round for a large positive one.
func (direction[C]) isSmallKey(key int64) bool { return C(1)/2 == 0 && key+smallKeys >= 0 }

func (d direction[C]) smallBound(key int64) C { return C((key ^ d.flip) >> depthBits) }

// depth returns the depth bits of a key. Large integers have none, and count as roots.
func (d direction[C]) depth(key int64) int64 {
	if C(1)/2 != 0 || d.isSmallKey(key) {
		return key & rootDepth
	}
	return rootDepth
}

// tied reports whether two keys differ in their depth at most.
func (d direction[C]) tied(a, b int64) bool {
	return a == b || a>>depthBits == b>>depthBits && (C(1)/2 != 0 || d.isSmallKey(a))
}

// bound undoes key. With a rest of 0, it returns the best bound that a node with that key can have.
func (d direction[C]) bound(key int64, rest uint16) C {
	n := key ^ d.flip
	switch {
	case C(1)/2 != 0:
		n = ((key&^rootDepth | int64(rest)) ^ d.flip) - d.flip
		bits := max(n, -n) | n&math.MinInt64
		return C(*(*float64)(unsafe.Pointer(&bits)))
	case d.isSmallKey(key):
		return d.smallBound(key)
	case n < 0:
		n += largeOffset
	default:
		n -= largeOffset
	}
	return C(n<<2 | (int64(rest)^d.flip)&3)
}

// A span is the costs from one to another. It is empty if from > to, and never holds NaN.
type span[C Cost] struct{ from, to C }

// noBetterThan returns the costs that do not beat cost.
func (d direction[C]) noBetterThan(cost C) span[C] {
	return span[C]{min(cost, d.worst()), max(cost, d.worst())}
}

// distance returns |a-b|, without overflow, and 0 for equal infinities.
func distance[C Cost](a, b C) float64 {
	switch a, b = max(a, b), min(a, b); {
	case a == b:
		return 0
	case isFloat[C]():
		return float64(a) - float64(b)
	default:
		return float64(uint64(a) - uint64(b))
	}
}
