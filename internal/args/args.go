// Package args checks the arguments that all four queues share. Only a
// programming error fails a check, so a failure panics.
package args

import "fmt"

// The limits that the queues document.
const (
	MaxK      = 1 << 20
	MaxPlaces = 1 << 16
)

// Places checks a number of places on behalf of the package pkg.
func Places(pkg string, places int) {
	if places < 1 || places > MaxPlaces {
		outOfRange(pkg, "places", places, 1, MaxPlaces)
	}
}

// K checks a queue's or an item's k.
func K(pkg string, k int) {
	if uint(k) > MaxK {
		outOfRange(pkg, "k", k, 0, MaxK)
	}
}

// Index checks the index of a place.
func Index(pkg string, i, places int) {
	if i < 0 || i >= places {
		outOfRange(pkg, "place index", i, 0, places-1)
	}
}

// Func checks that the function argument called name is present.
func Func(pkg, name string, present bool) {
	if !present {
		panic(fmt.Sprintf("%s: the %s function is nil", pkg, name))
	}
}

func outOfRange(pkg, name string, got, low, high int) {
	panic(fmt.Sprintf("%s: %s is %d, must be from %d to %d", pkg, name, got, low, high))
}
