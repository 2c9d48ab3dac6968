//go:build !((amd64 || arm64) && gc && !purego)

package prefetch

import "unsafe"

// Range hints that the memory from first to last, both included, will soon be read.
func Range(first, last unsafe.Pointer) {}
