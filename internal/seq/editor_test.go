package seq

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

type tagged = Item[int, *int]

// editing plays the owner of a ladder and a visitor, one edit at a time.
type editing struct {
	order          Order[int, *int]
	unit           int
	owner, visitor Editor[int, *int]
	ladder         Ladder[int, *int]
	live           map[*int]int
}

func (e *editing) remove(t *rapid.T, items []tagged) {
	for _, item := range items {
		if key, live := e.live[item.Value]; !live || key != item.Key {
			t.Fatalf("%v came out, but is not in the ladder", item)
		}
		delete(e.live, item.Value)
	}
}

func (e *editing) visit(t *rapid.T) {
	if rapid.IntRange(0, 5).Draw(t, "share") == 0 {
		e.ladder = e.visitor.ClaimShare(&e.ladder, 1)
	} else {
		e.ladder = e.visitor.ClaimLow(&e.ladder)
	}
	items := e.visitor.Unload(Visitor, nil)
	require.Equal(t, len(e.live) > 0, len(items) > 0)
	e.remove(t, items)
}

// edit adds items and claims. A visitor may come first, so that the edit is undone and made again.
func (e *editing) edit(t *rapid.T, items []tagged, claim func(*Ladder[int, *int])) []tagged {
	for {
		old := e.ladder
		raced := rapid.IntRange(0, 4).Draw(t, "raced") == 4
		next := e.owner.Copy(&old)
		if raced {
			e.visit(t)
		}
		e.owner.Add(&next, items)
		claim(&next)
		if raced {
			e.owner.Undo(&old, len(items))
			e.owner.Recycle(next)
			continue
		}
		for _, item := range items {
			e.live[item.Value] = item.Key
		}
		e.ladder = next
		e.owner.Recycle(old)
		items = e.owner.Unload(Alone, nil)
		e.remove(t, items)
		return items
	}
}

func (e *editing) check(t *rapid.T) {
	count, low := 0, 0
	for key, id := range e.ladder.All() {
		if pushed, live := e.live[id]; !live || pushed != key {
			t.Fatalf("the ladder holds a stray item with key %d", key)
		}
		if count++; count == 1 || key < low {
			low = key
		}
	}
	least, exists := e.ladder.Least(e.order)
	require.Equal(t, []int{len(e.live), len(e.live), low}, []int{count, e.ladder.size, least})
	require.Equal(t, count > 0, exists)
	checkLows(t, &e.ladder)
	for s := (spot{}); e.ladder.seek(&s) != nil; s.bucket++ {
		items := e.ladder.at(s).items
		for _, item := range items[len(items):cap(items)] {
			require.Nil(t, item.Value, "the room of a chunk keeps a value reachable")
		}
	}
}

func TestEditsKeepEveryItemInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.SampledFrom([]Order[int, *int]{Ordered[int, *int](), Func[int, *int](cmp.Compare[int])}).Draw(t, "order")
		unit, rungs := rapid.SampledFrom([]int{1, 3, 16, 200}).Draw(t, "unit"), rapid.SampledFrom([]int{5, MaxRungs}).Draw(t, "rungs")
		e := &editing{order, unit, MakeEditor(order, unit, unit, rungs), MakeEditor(order, unit, unit, rungs), MakeLadder[int, *int](), map[*int]int{}}
		r, base := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), 0
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				base += rapid.IntRange(-1000, 1000).Draw(t, "drift")
				spread, urgency := rapid.SampledFrom([]int{1, 3, 1000, 1 << 20}).Draw(t, "spread"), rapid.IntRange(1, 12).Draw(t, "urgency")
				items := make([]tagged, 1+r.IntN(8*unit))
				for i := range items {
					items[i] = tagged{new(int), base + r.IntN(spread)}
				}
				for batches := r.IntN(12); len(items) > 0; batches-- {
					items = e.edit(t, items, func(l *Ladder[int, *int]) { _ = batches > 0 && e.owner.ClaimToSplit(l, urgency) })
					require.LessOrEqual(t, len(items), 2*unit)
				}
			},
			"least": func(t *rapid.T) {
				var items []tagged
				for done := false; !done; {
					items = e.edit(t, items, func(l *Ladder[int, *int]) {
						if done = l.size == 0 || e.owner.ClaimLeast(l); !done {
							require.True(t, e.owner.ClaimToSplit(l, 1))
						}
					})
				}
				require.LessOrEqual(t, len(items), unit)
				least, exists := e.ladder.Least(order)
				require.True(t, len(items) > 0 || !exists)
				for _, item := range items {
					require.False(t, exists && least < item.Key, "%d stayed, and %d was claimed", least, item.Key)
				}
			},
			"visit": e.visit,
			"":      e.check,
		})
	})
}

// Each run of rising keys leaves a pile half split, and the next comes in below it.
func TestAbandonedPilesDoNotHeapUpRungs(t *testing.T) {
	const unit, run = 16, 300
	for _, order := range []Order[int, int]{Ordered[int, int](), Func[int, int](cmp.Compare[int])} {
		e, l := MakeEditor(order, unit, unit, MaxRungs), MakeLadder[int, int]()
		for i := 0; i < 200*run; {
			var items []Item[int, int]
			for ; len(items) < 2*unit; i++ {
				items = append(items, Item[int, int]{Key: -i/run*100_000 + i%run})
			}
			for urgency := 2; len(items) > 0; urgency++ {
				l = e.Copy(&l)
				e.Add(&l, items)
				_ = urgency < 18 && e.ClaimToSplit(&l, urgency)
				items = e.Unload(Owner, nil)
			}
			require.Less(t, len(l.rungs), 2*MaxRungs, "after %d items", i)
		}
	}
}
