// Package spec says what the queues promise: the [Place] interface, and each
// [Guarantee] as a small sequential [Model].
//
// Smaller keys come first, and equal keys in any order. An item is live from
// its push to its pop. A pop skips each live item whose key is strictly smaller
// than the one it returns; a pop that returns nothing skips every live item.
//
// A concurrent history is legal when its operations can be put in one order
// that respects real time and that the model accepts:
//
//  1. A pop returns a live item.
//  2. A pop that overlaps no other operation returns nothing only if no item
//     is live.
//  3. Each pop skips only what the guarantee allows.
//
// Package linearize searches for that order.
package spec
