//go:build (amd64 || arm64) && gc && !purego

package prefetch

import "unsafe"

// Range hints that the memory from first to last, both included, will soon be read. It fetches the
// first two cache lines and the last; the processor follows a longer range by itself.
//
//go:noescape
func Range(first, last unsafe.Pointer)
