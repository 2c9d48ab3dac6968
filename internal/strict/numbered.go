package strict

import (
	"cmp"
	"slices"

	"github.com/kprio/kprio/internal/heaps"
	"github.com/kprio/kprio/internal/seq"
)

// keptFront is the capacity up to which an empty front is not worth giving back.
const keptFront = 1024

type numbered[V any] struct {
	value  V
	number uint64
}

// numberedQueue makes the ties of a heaps.Queue first in, first out. It numbers the items, and when a key
// comes first, moves all that have it to the front and sorts them by number.
type numberedQueue[K, V any] struct {
	size   int
	pushed uint64
	keys   keyOrder[K]
	front  []seq.Item[K, numbered[V]] // last out first; each is older than its equals in items
	items  heaps.Queue[K, numbered[V]]
}

func (q *numberedQueue[K, V]) push(key K, value V) {
	q.items.Push(key, numbered[V]{value, q.pushed})
	q.pushed++
	q.size++
}

// min returns the first item of a queue that is not empty.
func (q *numberedQueue[K, V]) min() *seq.Item[K, numbered[V]] {
	n := len(q.front)
	if next := q.items.Min(); next != nil && (n == 0 || q.keys.less(next.Key, q.front[n-1].Key)) {
		for key := next.Key; next != nil && (len(q.front) == n || !q.keys.less(key, next.Key)); next = q.items.Min() {
			q.front = append(q.front, *next)
			q.items.Exchange(nil, nil)
		}
		if len(q.front) > n+1 {
			sortNewestFirst(q.front[n:])
		}
	}
	return &q.front[len(q.front)-1]
}

func sortNewestFirst[K, V any](run []seq.Item[K, numbered[V]]) {
	if len(run) > 12 {
		slices.SortFunc(run, func(a, b seq.Item[K, numbered[V]]) int { return cmp.Compare(b.Value.number, a.Value.number) })
		return
	}
	for i := 1; i < len(run); i++ { // most runs are of two or three, where calls would be most of the cost
		for j := i; j > 0 && run[j-1].Value.number < run[j].Value.number; j-- {
			run[j-1], run[j] = run[j], run[j-1]
		}
	}
}

func (q *numberedQueue[K, V]) dropMin() {
	last := len(q.front) - 1
	q.front[last] = seq.Item[K, numbered[V]]{}
	if q.front = q.front[:last]; last == 0 && cap(q.front) > keptFront {
		q.front = nil
	}
	q.size--
}
