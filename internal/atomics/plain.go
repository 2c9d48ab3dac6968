//go:build !kprio_explore

package atomics

import (
	"math/rand/v2"
	"sync/atomic"
)

// The shared words.
type (
	Uint32         = atomic.Uint32
	Uint64         = atomic.Uint64
	Pointer[T any] = atomic.Pointer[T]
)

// IntN returns a random number in [0, n).
func IntN(n int) int { return rand.IntN(n) }

// Size returns tuned. The explorer may have it return small instead, so that
// a few items fill a block or trigger a sweep. Constructors call it.
func Size(tuned, _ int) int { return tuned }
