//go:build kprio_explore

package explore

import (
	"encoding/binary"
	"math"
	"reflect"

	"github.com/kprio/kprio/spec"
)

// KeyText returns a string for a key. The strings have the order of the keys.
func KeyText(key int64) string {
	return string(binary.BigEndian.AppendUint64(nil, uint64(key^math.MinInt64)))
}

// KeyFrom undoes [KeyText]. The empty string, which a failed pop returns, is 0.
func KeyFrom(text string) int64 {
	if text == "" {
		return 0
	}
	return int64(binary.BigEndian.Uint64([]byte(text))) ^ math.MinInt64
}

// KeyOf reads a key of either type.
func KeyOf(key reflect.Value) int64 {
	if key.Kind() == reflect.String {
		return KeyFrom(key.String())
	}
	return key.Int()
}

// Inside returns the struct of a place or, if that adapts another, the other's.
func Inside(place spec.Place[int64, int64]) reflect.Value {
	v := reflect.ValueOf(place).Elem()
	if inner := v.FieldByName("inner"); inner.IsValid() {
		return inner.Elem().Elem()
	}
	return v
}

// ItemsOf returns each seq.Item in a seq.Queue, which it reads by reflection.
func ItemsOf(queue reflect.Value) []reflect.Value {
	return append(ItemsIn(queue.FieldByName("front")), ItemsIn(queue.FieldByName("back").FieldByName("rungs"))...)
}

// ItemsIn returns each seq.Item that can be reached from v.
func ItemsIn(v reflect.Value) (items []reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		return ItemsIn(v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			items = append(items, ItemsIn(v.Index(i))...)
		}
	case reflect.Struct:
		if v.FieldByName("Value").IsValid() {
			return []reflect.Value{v}
		}
		for i := range v.NumField() {
			items = append(items, ItemsIn(v.Field(i))...)
		}
	}
	return items
}
