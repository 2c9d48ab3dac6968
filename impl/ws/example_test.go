package ws_test

import (
	"fmt"
	"strings"

	"github.com/kprio/kprio/impl/ws"
)

// A comparison function gives any order, here the reverse. One place is strict.
func ExampleNewFunc() {
	q := ws.NewFunc[string, struct{}](1, func(a, b string) int { return strings.Compare(b, a) })
	place := q.Place(0)
	for _, word := range []string{"birch", "cedar", "alder"} {
		place.Push(word, struct{}{})
	}
	for word, _, ok := place.Pop(); ok; word, _, ok = place.Pop() {
		fmt.Println(word)
	}
	// Output:
	// cedar
	// birch
	// alder
}
