package args

// Dropper checks the arguments of a queue's DropDead and joins them into the
// one question that a place asks: has this item, which I own, been discarded?
func Dropper[K, V any](pkg string, place int, dead func(K, V) bool, dropped func(int, K, V)) func(K, V) bool {
	Func(pkg, "dead", dead != nil)
	if dropped == nil {
		return dead
	}
	return func(key K, value V) bool {
		if !dead(key, value) {
			return false
		}
		dropped(place, key, value)
		return true
	}
}
