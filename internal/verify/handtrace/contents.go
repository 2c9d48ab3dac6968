//go:build kprio_explore

package handtrace

import (
	"reflect"

	"github.com/kprio/kprio/internal/verify/explore"
)

// Item is an item of the queue. The explorer numbers them in the order of their pushes.
type Item struct{ ID, Key int64 }

// Bound is a key or, if it does not exist, lies above every key.
type Bound struct {
	Key    int64
	Exists bool
}

// Hand is the content of a hand.
type Hand struct{ Near, Far []Item }

// Store is the content of a store.
type Store struct {
	Items []Item
	Floor Bound
}

func boundOf(bound reflect.Value) Bound {
	return Bound{Key: explore.KeyOf(bound.FieldByName("key")), Exists: bound.FieldByName("exists").Bool()}
}

// handOf reads the hand that a card names.
func handOf(place reflect.Value, card uint64) *Hand {
	h := place.FieldByName("hands").Index(int(card >> 1)).Elem()
	return &Hand{Near: itemsOf(explore.ItemsOf(h.FieldByName("near"))), Far: itemsOf(explore.ItemsIn(h.FieldByName("far")))}
}

func storeOf(state reflect.Value) *Store {
	rungs := state.FieldByName("ladder").FieldByName("rungs")
	return &Store{Items: itemsOf(explore.ItemsIn(rungs)), Floor: boundOf(state.FieldByName("floor"))}
}

// wordAt returns the place and the name of the shared word of a hand.Table at an address.
func wordAt(table reflect.Value, address uintptr) (owner int, name string) {
	for _, array := range []reflect.Value{table.FieldByName("slots"), table.FieldByName("stores")} {
		for i := range array.Len() {
			for field, value := range array.Index(i).Fields() {
				if value.UnsafeAddr() == address {
					return i, field.Name
				}
			}
		}
	}
	return -1, ""
}

func itemsOf(found []reflect.Value) (items []Item) {
	for _, item := range found {
		items = append(items, Item{ID: item.FieldByName("Value").Int(), Key: explore.KeyOf(item.FieldByName("Key"))})
	}
	return items
}
