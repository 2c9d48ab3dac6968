package pq_test

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/kprio/kprio/pq"
)

// sequential is what Queue and Indexed have in common.
type sequential[K, V any] interface {
	Pop() (K, V, bool)
	Peek() (K, V, bool)
	Len() int
	Clear()
	Reset()
	All() iter.Seq2[K, V]
	Drain() iter.Seq2[K, V]
}

// model is a queue beside the keys that it should hold. An item's value is its id.
type model[K comparable] struct {
	queue   sequential[K, int]
	compare func(a, b K) int
	keyOf   func(int) K
	live    map[int]K
	next    int
}

// batch returns new items, which are then live. The larger counts split a queue of each kind.
func (m *model[K]) batch(t *rapid.T) (keys []K, ids []int) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	spread, slope := rapid.SampledFrom([]int{1, 4, 1000}).Draw(t, "spread"), rapid.IntRange(-1, 1).Draw(t, "slope")
	for range rapid.SampledFrom([]int{1, 3, 10, 100, 300, 2200}).Draw(t, "count") {
		m.next++
		m.live[m.next] = m.keyOf(r.IntN(spread) + slope*m.next)
		keys, ids = append(keys, m.live[m.next]), append(ids, m.next)
	}
	return keys, ids
}

// same is ==, but tells the two zeros apart, and holds for NaN.
func same[K comparable](a, b K) bool {
	var zero K
	return a == b && (a != zero || fmt.Sprint(a) == fmt.Sprint(b)) || a != a && b != b
}

// leave checks that an item that has come out was live, and that its key equals the least.
func (m *model[K]) leave(t *rapid.T, least, key K, id int) {
	if pushed, live := m.live[id]; !live || !same(pushed, key) || m.compare(least, key) != 0 {
		t.Fatalf("item %d came out with key %v; it is live: %t, with key %v; the least is %v", id, key, live, pushed, least)
	}
	delete(m.live, id)
}

func (m *model[K]) sorted() []K { return slices.SortedFunc(maps.Values(m.live), m.compare) }

func (m *model[K]) actions() map[string]func(*rapid.T) {
	return map[string]func(*rapid.T){
		"peek and pop": func(t *rapid.T) {
			peekedKey, peeked, found := m.queue.Peek()
			key, id, ok := m.queue.Pop()
			require.True(t, ok == (len(m.live) > 0) && same(peekedKey, key) && peeked == id && found == ok)
			if ok {
				m.leave(t, slices.MinFunc(slices.Collect(maps.Values(m.live)), m.compare), key, id)
			}
		},
		"drain": func(t *rapid.T) {
			want := m.sorted()
			want = want[:min(len(want), rapid.SampledFrom([]int{2, 40, 900, 5000}).Draw(t, "count"))]
			for key, id := range m.queue.Drain() {
				m.leave(t, want[0], key, id)
				if want = want[1:]; len(want) == 0 {
					break
				}
			}
			require.Empty(t, want)
		},
		"all": func(t *rapid.T) {
			seen, count := map[int]K{}, 0
			for key, id := range m.queue.All() {
				m.queue.Peek()
				seen[id] = key
				count++
			}
			require.True(t, maps.EqualFunc(m.live, seen, same) && count == len(m.live))
			stop := rapid.IntRange(0, len(m.live)).Draw(t, "stop")
			for range m.queue.All() { // the runtime panics if the iterator goes on
				if stop--; stop < 0 {
					break
				}
			}
		},
		"empty": func(t *rapid.T) {
			if clear(m.live); rapid.Bool().Draw(t, "keep the memory") {
				m.queue.Reset()
			} else {
				m.queue.Clear()
			}
		},
		"": func(t *rapid.T) { require.Equal(t, len(m.live), m.queue.Len()) },
	}
}

func checkQueue[K comparable](t *rapid.T, q *pq.Queue[K, int], compare func(a, b K) int, keyOf func(int) K) {
	m := &model[K]{queue: q, compare: compare, keyOf: keyOf, live: map[int]K{}}
	actions := m.actions()
	actions["push"] = func(t *rapid.T) { q.PushBatch(m.batch(t)) }
	actions["replace"] = func(t *rapid.T) {
		want := m.sorted()
		keys, ids := m.batch(t)
		for i, key := range keys {
			popped, id, ok := q.Replace(key, ids[i])
			if ok != (len(want) > 0) {
				t.Fatalf("Replace reported %t with %d items", ok, len(want))
			}
			if ok {
				m.leave(t, want[0], popped, id)
				want = want[1:]
			}
			at, _ := slices.BinarySearchFunc(want, key, compare)
			want = slices.Insert(want, at, key)
		}
	}
	t.Repeat(actions)
}

func checkIndexed[K comparable](t *rapid.T, q *pq.Indexed[K, int], compare func(a, b K) int, keyOf func(int) K) {
	m := &model[K]{queue: q, compare: compare, keyOf: keyOf, live: map[int]K{}}
	handles := []pq.Handle{{}} // by id, of all that were ever pushed
	actions := m.actions()
	actions["push batch"] = func(t *rapid.T) { handles = append(handles, q.PushBatch(m.batch(t))...) }
	actions["push"] = func(t *rapid.T) {
		keys, ids := m.batch(t)
		for i, key := range keys {
			handles = append(handles, q.Push(key, ids[i]))
		}
	}
	actions["use handles"] = func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range rapid.SampledFrom([]int{1, 20, 500}).Draw(t, "count") {
			id := len(handles) - 1 - r.IntN(min(len(handles), 2*len(m.live)+3))
			want, live := m.live[id]
			key, value, found := q.Get(handles[id])
			var changed bool
			if r.IntN(2) == 0 {
				changed = q.Remove(handles[id])
				delete(m.live, id)
			} else if next := keyOf(r.IntN(2*m.next+1) - m.next); q.Update(handles[id], next) {
				changed, m.live[id] = true, next
			}
			if found != live || changed != live || live && (value != id || !same(key, want)) {
				t.Fatalf("item %d is live: %t, with key %v; Get gave %v, %d, %t, and the change %t", id, live, want, key, value, found, changed)
			}
		}
	}
	t.Repeat(actions)
}

// check runs both queues, in both directions, against the model.
func check[K cmp.Ordered](t *rapid.T, keyOf func(int) K) {
	reversed := func(a, b K) int { return cmp.Compare(b, a) }
	switch rapid.SampledFrom([]string{"New", "NewMax", "NewIndexed", "NewIndexedMax"}).Draw(t, "constructor") {
	case "New":
		checkQueue(t, pq.New[K, int](), cmp.Compare, keyOf)
	case "NewMax":
		checkQueue(t, pq.NewMax[K, int](), reversed, keyOf)
	case "NewIndexed":
		checkIndexed(t, pq.NewIndexed[K, int](), cmp.Compare, keyOf)
	default:
		checkIndexed(t, pq.NewIndexedMax[K, int](), reversed, keyOf)
	}
}

func floatKey(n int) float64 {
	odd := []float64{math.NaN(), -math.NaN(), math.Inf(-1), math.Inf(1), 0, math.Copysign(0, -1), math.MaxFloat32, -math.SmallestNonzeroFloat32}
	if n%5 == 0 {
		return odd[n/5&7]
	}
	return float64(n-500) / 7
}

func TestQueuesOfFloats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		if rapid.Bool().Draw(t, "narrow") {
			check(t, func(n int) float32 { return float32(floatKey(n)) })
		} else {
			check(t, floatKey)
		}
	})
}

func TestQueuesOfIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		switch rapid.IntRange(0, 2).Draw(t, "type") {
		case 0:
			check(t, func(n int) int8 { return int8(n) })
		case 1:
			check(t, func(n int) uint16 { return uint16(n) })
		default:
			check(t, func(n int) int { return []int{n, n, n, math.MinInt, n, n, n, math.MaxInt}[n&7] })
		}
	})
}

func TestQueuesOfStrings(t *testing.T) {
	type name string
	rapid.Check(t, func(t *rapid.T) { check(t, func(n int) name { return name(strconv.Itoa(n)) }) })
}

func TestQueuesWithAFunction(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tie := rapid.SampledFrom([]int{0, -1, 1}).Draw(t, "result for equal keys")
		compare, itself := func(a, b int) int { return cmp.Or(3*(a-b), tie) }, func(n int) int { return n }
		if rapid.IntRange(0, 2).Draw(t, "indexed") == 2 {
			checkIndexed(t, pq.NewIndexedFunc[int, int](compare), cmp.Compare, itself)
		} else {
			checkQueue(t, pq.NewFunc[int, int](compare), cmp.Compare, itself)
		}
	})
}

func TestSetValueChangesOnlyALiveItem(t *testing.T) {
	q := pq.NewIndexed[int, string]()
	gone := q.Push(1, "gone")
	q.Pop()
	live := q.Push(2, "old")
	assert.True(t, q.SetValue(live, "new"))
	assert.False(t, q.SetValue(gone, "stale"))
	assert.Equal(t, map[int]string{2: "new"}, maps.Collect(q.All()))
}

func TestAHandleNamesNothingInAnotherQueue(t *testing.T) {
	a, b := pq.NewIndexed[int, int](), pq.NewIndexed[int, int]()
	h := a.Push(1, 1)
	b.Push(1, 1)
	assert.False(t, b.Remove(h))
	assert.True(t, a.Remove(h))
}

func TestQueuesRefuseBadArguments(t *testing.T) {
	var queue pq.Queue[int, int]
	var indexed pq.Indexed[int, int]
	queue.Clear()
	indexed.Reset()
	assert.PanicsWithValue(t, "pq: a Queue must be made by New, NewMax or NewFunc", func() { queue.Push(1, 1) })
	assert.PanicsWithValue(t, "pq: a Queue must be made by New, NewMax or NewFunc", func() { queue.Replace(1, 1) })
	assert.PanicsWithValue(t, "pq: an Indexed must be made by NewIndexed, NewIndexedMax or NewIndexedFunc", func() { indexed.Push(1, 1) })
	assert.PanicsWithValue(t, "pq: the cmp function is nil", func() { pq.NewFunc[int, int](nil) })
	assert.PanicsWithValue(t, "pq: the cmp function is nil", func() { pq.NewIndexedFunc[int, int](nil) })
	const uneven = "pq: a batch has 1 keys and 0 values, must have as many of each"
	assert.PanicsWithValue(t, uneven, func() { pq.New[int, int]().PushBatch([]int{1}, nil) })
	assert.PanicsWithValue(t, uneven, func() { pq.NewIndexed[int, int]().PushBatch([]int{1}, nil) })
}

func TestVetReportsACopy(t *testing.T) {
	if testing.Short() {
		t.Skip("runs go vet")
	}
	output, err := exec.CommandContext(t.Context(), "go", "vet", "./testdata/copies").CombinedOutput()
	require.Error(t, err)
	for _, name := range []string{"Queue", "Indexed", "Shared"} {
		assert.Regexp(t, `passes lock by value: \S+pq\.`+name, string(output))
	}
}
