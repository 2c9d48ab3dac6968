// Package atomics is the queues' only way to shared memory and to the random
// choices that steer their protocols. In a normal build each access compiles
// to the same instruction as with sync/atomic. Under the kprio_explore build tag
// it is a step that the schedule explorer controls.
package atomics

// Pad keeps the fields on its two sides off one cache line, and off a pair of
// lines, which some processors fetch together.
type Pad [128]byte
