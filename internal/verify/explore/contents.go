//go:build kprio_explore

package explore

import "reflect"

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
