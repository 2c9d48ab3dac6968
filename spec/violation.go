package spec

import "fmt"

// Cause is the way in which a pop broke the rules.
type Cause int

const (
	// NotLive is a pop of an item that is not in the queue.
	NotLive Cause = iota
	// EmptyAlone is a pop that overlapped nothing and missed a live item.
	EmptyAlone
	// SkippedOwn is a pop that skipped an item of its own place.
	SkippedOwn
	// SkippedOld is a pop that skipped an item which k pushes had followed.
	SkippedOld
	// SkippedTooMany is a pop that skipped more items than the bound.
	SkippedTooMany
)

// Violation is why a Model refused a pop.
type Violation struct {
	Guarantee Guarantee
	Cause     Cause
	Item      Item // an item that the pop skipped, unless the cause is NotLive
	Count     int  // how many it skipped, for EmptyAlone and SkippedTooMany
	Bound     int  // how many it might, for SkippedTooMany
}

// Error says what the pop did and why it may not.
func (v *Violation) Error() string {
	y := v.Item
	item := fmt.Sprintf("item %d (key %d, pushed at place %d)", y.ID, y.Key, y.Place)
	items := "1 live item, " + item
	if v.Count > 1 {
		items = fmt.Sprintf("%d live items, among them %s", v.Count, item)
	}
	switch {
	case v.Cause == NotLive:
		return "that item was not live: a pop may return an item only after its push, and only once"
	case v.Cause == EmptyAlone:
		return "it overlapped no other operation and missed " + items + ": such a pop may return nothing only if no item is live"
	case v.Cause == SkippedOwn:
		return "it skipped " + item + ": a pop may never skip an item that its own place pushed"
	case v.Cause == SkippedTooMany:
		return fmt.Sprintf("it skipped %s: the %s guarantee lets it skip no more than %d", items, v.Guarantee, v.Bound)
	case y.K == 0:
		return "it skipped " + item + ": that item has k = 0, so no pop may skip it"
	}
	pushes := "pushes"
	if v.Guarantee == Hybrid {
		pushes = fmt.Sprintf("pushes at place %d", y.Place)
	}
	return fmt.Sprintf("it skipped %s: that item may be skipped only while fewer than its k = %d %s have followed it, and at least %d had",
		item, y.K, pushes, y.K)
}
