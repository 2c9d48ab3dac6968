package queues

import (
	"math/rand/v2"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type (
	value      = [64]byte
	valueQueue = Queue[int, *value]
)

const batchSize = 20

// waysToPush each push batchSize items at a place, or report that the queue has no such way.
var waysToPush = map[string]func(q *valueQueue, place int, keys []int, values []*value) bool{
	"Push": func(q *valueQueue, place int, keys []int, values []*value) bool {
		for i, key := range keys {
			q.Places[place].Push(key, values[i])
		}
		return true
	},
	"PushK": func(q *valueQueue, place int, keys []int, values []*value) bool {
		for i := 0; i < len(keys) && q.KPlaces != nil; i++ {
			q.KPlaces[place].PushK(keys[i], values[i], i*i)
		}
		return q.KPlaces != nil
	},
	"PushBatch": func(q *valueQueue, place int, keys []int, values []*value) bool {
		q.BatchPlaces[place].PushBatch(keys, values)
		return true
	},
}

// waysToLeave each return a function that takes about batchSize items out at a place, and tells left of each.
var waysToLeave = map[string]func(q *valueQueue, left func(*value)) func(place int){
	"Pop": popping,
	"PopBatch": func(q *valueQueue, left func(*value)) func(int) {
		return func(place int) {
			keys, values := make([]int, batchSize), make([]*value, batchSize)
			for _, v := range values[:q.BatchPlaces[place].PopBatch(keys, values)] {
				left(v)
			}
		}
	},
	"DropDead": func(q *valueQueue, left func(*value)) func(int) {
		q.DropDead(func(key int, _ *value) bool { return key%4 == 0 }, func(_, _ int, v *value) { left(v) })
		return popping(q, left)
	},
}

func popping(q *valueQueue, left func(*value)) func(int) {
	return func(place int) {
		for range batchSize {
			if _, v, ok := q.Places[place].Pop(); ok {
				left(v)
			}
		}
	}
}

// Place 2 only pops, so it steals or spies. The check is made with the queue full, and again once it is empty.
func TestValuesThatHaveLeftAreCollectableAtOnce(t *testing.T) {
	makers := map[string]func(name string) (*valueQueue, error){
		"New": func(name string) (*valueQueue, error) { return New[int, *value](name, 3, 64) },
		"NewFunc": func(name string) (*valueQueue, error) {
			return NewFunc[int, *value](name, 3, 64, func(a, b int) int { return a - b })
		},
	}
	for _, name := range Names() {
		for order, makeQueue := range makers {
			for pushing, push := range waysToPush {
				for leaving, newLeave := range waysToLeave {
					t.Run(name+"/"+order+"/"+pushing+"/"+leaving, func(t *testing.T) {
						q, err := makeQueue(name)
						require.NoError(t, err)
						testCollection(t, q, push, newLeave)
					})
				}
			}
		}
	}
}

func testCollection(t *testing.T, q *valueQueue, push func(*valueQueue, int, []int, []*value) bool,
	newLeave func(*valueQueue, func(*value)) func(int)) {
	const rounds = 400
	var gone []weak.Pointer[value]
	leave := newLeave(q, func(v *value) { gone = append(gone, weak.Make(v)) })
	kept := func() (n int) {
		runtime.GC()
		for _, v := range gone {
			if v.Value() != nil {
				n++
			}
		}
		return n
	}
	r := rand.New(rand.NewPCG(1, 2))
	for round := range rounds {
		keys, values := make([]int, batchSize), make([]*value, batchSize)
		for i := range keys {
			keys[i], values[i] = r.IntN(1000), new(value)
		}
		if !push(q, round%2, keys, values) {
			t.Skip("the queue has no such push")
		}
		if round > rounds/2 {
			leave(r.IntN(3))
		}
	}
	require.Less(t, len(gone), rounds*batchSize)
	assert.Zero(t, kept(), "with items in the queue")
	for range rounds {
		leave(r.IntN(3))
	}
	require.Len(t, gone, rounds*batchSize)
	assert.Zero(t, kept(), "with the queue empty")
	runtime.KeepAlive(q)
}
