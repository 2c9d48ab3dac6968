package spec

// Place is one handle on a queue. One goroutine uses it at a time.
type Place[K, V any] interface {
	// Push adds an item.
	Push(key K, value V)
	// Pop removes an item with a small key, or reports that it found none.
	Pop() (key K, value V, ok bool)
}

// KPlace is a Place whose items can each have their own k.
type KPlace[K, V any] interface {
	Place[K, V]
	// PushK adds an item that other places may skip until k more pushes follow it.
	PushK(key K, value V, k int)
}
