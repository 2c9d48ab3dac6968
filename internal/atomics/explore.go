//go:build kprio_explore

package atomics

import (
	"math/rand/v2"
	"reflect"
	"sync/atomic"
	"unsafe"
)

// Controller owns every access, random choice and size while it is in control.
// It must let only one goroutine use the package at a time.
type Controller interface {
	// Before is called ahead of an access, and returns when that may happen.
	Before()
	// After reports the access. The argument is reused by the next one.
	After(*Access)
	IntN(n int) int
	Size(tuned, small int) int
}

var (
	controller Controller
	current    Access
)

// Control hands the package to c, or back to the hardware if c is nil. No other
// goroutine may be using a queue.
func Control(c Controller) { controller = c }

// Kind is the name of the method that made an access.
type Kind string

// The kinds of access.
const (
	Load           Kind = "Load"
	Store          Kind = "Store"
	Swap           Kind = "Swap"
	Add            Kind = "Add"
	CompareAndSwap Kind = "CompareAndSwap"
)

// Value is the content of a word: a Number, or a typed Pointer that may be nil.
type Value struct {
	Number  uint64
	Pointer reflect.Value
}

// Access is one operation on a shared word.
type Access struct {
	Kind     Kind
	Word     unsafe.Pointer
	Old, New Value // the word's content before and after
	// For a CompareAndSwap: its two arguments, and whether it failed.
	Expected, Offered Value
	Failed            bool
}

// word is any of the shared types. They have the sizes of the plain build's, so
// that they fall on the same cache lines.
type word interface {
	peek() Value
	address() unsafe.Pointer
}

// begin waits for the controller's leave to access w, and returns w for end.
func begin(kind Kind, w word) word {
	if controller != nil {
		controller.Before()
		current = Access{Kind: kind, Word: w.address(), Old: w.peek()}
	}
	return w
}

func end(w word) {
	if controller != nil {
		current.New = w.peek()
		controller.After(&current)
	}
}

func compared(expected, offered Value, swapped bool) bool {
	if controller != nil {
		current.Expected, current.Offered, current.Failed = expected, offered, !swapped
	}
	return swapped
}

// Uint32 stands in for [atomic.Uint32].
type Uint32 struct{ v atomic.Uint32 }

func (w *Uint32) peek() Value             { return Value{Number: uint64(w.v.Load())} }
func (w *Uint32) address() unsafe.Pointer { return unsafe.Pointer(w) }

func (w *Uint32) Load() uint32         { defer end(begin(Load, w)); return w.v.Load() }
func (w *Uint32) Store(n uint32)       { defer end(begin(Store, w)); w.v.Store(n) }
func (w *Uint32) Swap(n uint32) uint32 { defer end(begin(Swap, w)); return w.v.Swap(n) }
func (w *Uint32) Add(n uint32) uint32  { defer end(begin(Add, w)); return w.v.Add(n) }
func (w *Uint32) CompareAndSwap(old, n uint32) bool {
	defer end(begin(CompareAndSwap, w))
	return compared(Value{Number: uint64(old)}, Value{Number: uint64(n)}, w.v.CompareAndSwap(old, n))
}

// Uint64 stands in for [atomic.Uint64].
type Uint64 struct{ v atomic.Uint64 }

func (w *Uint64) peek() Value             { return Value{Number: w.v.Load()} }
func (w *Uint64) address() unsafe.Pointer { return unsafe.Pointer(w) }

func (w *Uint64) Load() uint64         { defer end(begin(Load, w)); return w.v.Load() }
func (w *Uint64) Store(n uint64)       { defer end(begin(Store, w)); w.v.Store(n) }
func (w *Uint64) Swap(n uint64) uint64 { defer end(begin(Swap, w)); return w.v.Swap(n) }
func (w *Uint64) Add(n uint64) uint64  { defer end(begin(Add, w)); return w.v.Add(n) }
func (w *Uint64) CompareAndSwap(old, n uint64) bool {
	defer end(begin(CompareAndSwap, w))
	return compared(Value{Number: old}, Value{Number: n}, w.v.CompareAndSwap(old, n))
}

// Pointer stands in for [atomic.Pointer].
type Pointer[T any] struct{ v atomic.Pointer[T] }

func pointer[T any](p *T) Value { return Value{Pointer: reflect.ValueOf(p)} }

func (w *Pointer[T]) peek() Value             { return pointer(w.v.Load()) }
func (w *Pointer[T]) address() unsafe.Pointer { return unsafe.Pointer(w) }

func (w *Pointer[T]) Load() *T     { defer end(begin(Load, w)); return w.v.Load() }
func (w *Pointer[T]) Store(p *T)   { defer end(begin(Store, w)); w.v.Store(p) }
func (w *Pointer[T]) Swap(p *T) *T { defer end(begin(Swap, w)); return w.v.Swap(p) }
func (w *Pointer[T]) CompareAndSwap(old, p *T) bool {
	defer end(begin(CompareAndSwap, w))
	return compared(pointer(old), pointer(p), w.v.CompareAndSwap(old, p))
}

// IntN returns the controller's choice of a number in [0, n).
func IntN(n int) int {
	if controller != nil {
		return controller.IntN(n)
	}
	return rand.IntN(n)
}

// Size returns the controller's choice of a size.
func Size(tuned, small int) int {
	if controller != nil {
		return controller.Size(tuned, small)
	}
	return tuned
}
