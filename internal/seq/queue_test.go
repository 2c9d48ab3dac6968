package seq

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

type entry = Item[float64, int]

// model mirrors a queue as a set of items.
type model struct {
	*Queue[float64, int]
	live map[int]float64
}

func (m *model) remove(t *rapid.T, item entry) {
	key, live := m.live[item.Value]
	if !live || cmp.Compare(key, item.Key) != 0 {
		t.Fatalf("%v came out, but is not in the queue", item)
	}
	delete(m.live, item.Value)
}

func (m *model) pop(t *rapid.T, n int) {
	keys := make([]float64, 0, len(m.live))
	for _, key := range m.live {
		keys = append(keys, key)
	}
	slices.Sort(keys)
	for i := range min(n, len(keys)+1) {
		key, id, ok := m.Pop()
		if ok != (i < len(keys)) || ok && cmp.Compare(keys[i], key) != 0 {
			t.Fatalf("pop %d returned %v, %t from %v", i, key, ok, keys)
		}
		if ok {
			m.remove(t, entry{id, key})
		}
	}
}

// checkLows checks the least key of every bucket, and of every stack of its lower chunks.
func checkLows[K cmp.Ordered, V any](t require.TestingT, l *Ladder[K, V]) {
	for s := (spot{}); l.seek(&s) != nil; s.bucket++ {
		for b := l.at(s); b != nil; b = b.below {
			low := b.items[0].Key
			if b.below != nil {
				low = b.below.low
			}
			for _, item := range b.items {
				low = min(low, item.Key)
			}
			require.Zero(t, cmp.Compare(low, b.low), "a bucket's least key is %v, not %v", low, b.low)
		}
	}
}

// tiesAreLess is the order of cmp.Compare, but calls equal keys less.
func tiesAreLess[K cmp.Ordered](a, b K) int { return cmp.Or(cmp.Compare(a, b), -1) }

// The one small key takes each position among ties in turn, the first of a chunk too.
func TestALeastKeyAmongTiesComesFirst(t *testing.T) {
	for _, order := range []Order[int, int]{Ordered[int, int](), Func[int, int](cmp.Compare[int])} {
		for at := 1200; at < 1500; at++ {
			q := New(order)
			for i := range 1500 {
				q.Push(2*bit(i >= shortRun)-bit(i == at), 0)
			}
			for range shortRun {
				q.Pop()
			}
			key, _, _ := q.Pop()
			require.Equal(t, 1, key, "pushed at %d", at)
		}
	}
}

func TestQueueMatchesASortedSet(t *testing.T) {
	odd := []float64{math.NaN(), math.Inf(-1), math.Inf(1), 0, math.Copysign(0, -1), math.MaxFloat64}
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.SampledFrom([]Order[float64, int]{Ordered[float64, int](), Func[float64, int](cmp.Compare[float64]), Func[float64, int](tiesAreLess)}).Draw(t, "order")
		m, next := &model{New(order), map[int]float64{}}, 0
		batch := func(t *rapid.T) (items []entry) {
			r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			spread, slope := rapid.SampledFrom([]int{1, 3, 1000}).Draw(t, "spread"), rapid.IntRange(-1, 1).Draw(t, "slope")
			for range rapid.SampledFrom([]int{1, 20, 100, 900}).Draw(t, "count") {
				key := float64(r.IntN(spread) + slope*next)
				if r.IntN(30) == 0 {
					key = odd[r.IntN(len(odd))]
				}
				next++
				m.live[next], items = key, append(items, entry{next, key})
			}
			return items
		}
		t.Repeat(map[string]func(*rapid.T){
			"push": func(t *rapid.T) {
				for _, item := range batch(t) {
					m.Push(item.Key, item.Value)
				}
			},
			"screen": func(t *rapid.T) {
				ready := m.Screen(func(items []entry) int {
					return len(slices.DeleteFunc(items, func(item entry) bool {
						if item.Value%5 > 0 {
							m.remove(t, item)
						}
						return item.Value%5 > 0
					}))
				})
				require.Equal(t, len(m.live) > 0, ready)
			},
			"pushAll": func(t *rapid.T) { m.PushAll(batch(t)) },
			"pop":     func(t *rapid.T) { m.pop(t, rapid.IntRange(1, 600).Draw(t, "count")) },
			"shed": func(t *rapid.T) {
				keep := rapid.IntRange(0, 600).Draw(t, "keep")
				shed := m.Shed(keep, nil)
				require.LessOrEqual(t, m.Len(), keep)
				for _, item := range shed {
					m.remove(t, item)
					if keep > 0 && (!m.Ready(nil) || cmp.Less(item.Key, m.Min().Key)) {
						t.Fatalf("shed the least item, %v", item)
					}
				}
			},
			"deal": func(t *rapid.T) {
				half, before := New(order), m.Len()
				m.Deal(half)
				require.Equal(t, before/2, half.Len())
				var popped []float64
				for key, id, ok := half.Pop(); ok; key, id, ok = half.Pop() {
					m.remove(t, entry{id, key})
					popped = append(popped, key)
				}
				require.True(t, slices.IsSorted(popped))
			},
			"filter": func(t *rapid.T) {
				m.Filter(func(items []entry) int {
					return len(slices.DeleteFunc(items, func(item entry) bool {
						if item.Value%3 == 0 {
							m.remove(t, item)
						}
						return item.Value%3 == 0
					}))
				})
			},
			"": func(t *rapid.T) {
				require.Equal(t, len(m.live), m.Len())
				require.LessOrEqual(t, len(m.back.rungs), MaxRungs)
				checkLows(t, &m.back)
			},
		})
		m.pop(t, math.MaxInt-1)
	})
}

// TestNoPatternIsQuadratic counts comparisons, which unlike time do not depend on the machine.
func TestNoPatternIsQuadratic(t *testing.T) {
	var n int
	for name, key := range map[string]func(i int) int{
		"equal":           func(int) int { return 0 },
		"rising":          func(i int) int { return i },
		"falling":         func(i int) int { return -i },
		"sawtooth":        func(i int) int { return i % 100 },
		"dips under ties": func(i int) int { return -(i / n) * (i / 40 % 2) * i },
	} {
		// An item that is compared with itself, and two items with equal keys, get each possible answer.
		for _, answers := range [][2]int{{0, 0}, {-1, -1}, {1, 1}, {0, -1}, {0, 1}} {
			n = 1 << (12 + 3*bit(answers == [2]int{}))
			comparisons := 0
			q := New(Func[[2]int, int](func(a, b [2]int) int {
				if comparisons++; comparisons > 60*2*n {
					t.Fatalf("%s, answers %v: too many comparisons", name, answers)
				}
				return cmp.Or(cmp.Compare(a[0], b[0]), answers[bit(a != b)])
			}))
			for i := range 2 * n {
				q.Push([2]int{key(i), i}, i)
				if i >= n && i%80 == 79 {
					for range 80 {
						q.Pop()
					}
				}
			}
			var rest []int
			for key, _, ok := q.Pop(); ok; key, _, ok = q.Pop() {
				rest = append(rest, key[0])
			}
			assert.True(t, slices.IsSorted(rest), "%s, answers %v", name, answers)
		}
	}
}

func TestRoomFollowsTheItems(t *testing.T) {
	for _, keys := range []int{1, 1 << 30} {
		q, r := New(Ordered[int, int]()), rand.New(rand.NewPCG(1, 2))
		for range 1 << 17 {
			q.Push(r.IntN(keys), 0)
		}
		for q.Len() > 10 {
			q.Pop()
		}
		room := cap(q.front) + cap(q.scratch) + len(q.pool.chunks)*q.pool.size
		for s := (spot{}); q.back.seek(&s) != nil; s.bucket++ {
			room += q.back.at(s).under + cap(q.back.at(s).items)
		}
		assert.Less(t, room, 16<<10, "%d distinct keys", keys)
	}
}
