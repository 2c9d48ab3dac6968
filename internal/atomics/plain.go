//go:build !kprio_explore

package atomics

import (
	"math/rand/v2"
	"sync/atomic"
)

// The shared words. The integers are sync/atomic's, but with an unused type
// parameter. The queues' code is compiled in the user's package, where a method
// of a package that the user does not import inlines only if it is generic.
type (
	Uint32         = word32[struct{}]
	Uint64         = word64[struct{}]
	Pointer[T any] = atomic.Pointer[T]
)

type word32[_ any] struct {
	_ [0]atomic.Uint32 // for its alignment, and so that vet reports a copy
	v uint32
}

func (w *word32[_]) Load() uint32         { return atomic.LoadUint32(&w.v) }
func (w *word32[_]) Store(n uint32)       { atomic.StoreUint32(&w.v, n) }
func (w *word32[_]) Swap(n uint32) uint32 { return atomic.SwapUint32(&w.v, n) }
func (w *word32[_]) Add(n uint32) uint32  { return atomic.AddUint32(&w.v, n) }
func (w *word32[_]) CompareAndSwap(old, n uint32) bool {
	return atomic.CompareAndSwapUint32(&w.v, old, n)
}

type word64[_ any] struct {
	_ [0]atomic.Uint64 // for its alignment, and so that vet reports a copy
	v uint64
}

func (w *word64[_]) Load() uint64         { return atomic.LoadUint64(&w.v) }
func (w *word64[_]) Store(n uint64)       { atomic.StoreUint64(&w.v, n) }
func (w *word64[_]) Swap(n uint64) uint64 { return atomic.SwapUint64(&w.v, n) }
func (w *word64[_]) Add(n uint64) uint64  { return atomic.AddUint64(&w.v, n) }
func (w *word64[_]) CompareAndSwap(old, n uint64) bool {
	return atomic.CompareAndSwapUint64(&w.v, old, n)
}

// IntN returns a random number in [0, n).
func IntN(n int) int { return rand.IntN(n) }

// Size returns tuned. The explorer may have it return small instead, so that
// a few items fill a block or trigger a sweep. Constructors call it.
func Size(tuned, _ int) int { return tuned }
