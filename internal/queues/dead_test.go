package queues

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Counts are plain and kept for each place, so the race detector also checks
// that dropped runs on the goroutine of the place that it names.
func TestEachItemIsPoppedOrDroppedOnce(t *testing.T) {
	const places, each = 4, 3000
	for _, name := range Names() {
		for _, k := range []int{0, 2, 512} {
			t.Run(fmt.Sprintf("%s/k=%d", name, k), func(t *testing.T) {
				q, err := New[int, int](name, places, k)
				require.NoError(t, err)
				var killed [places * each]atomic.Bool
				var popped, dropped [places][]int
				q.DropDead(
					func(_, id int) bool { return id%3 == 0 || killed[id].Load() },
					func(place, _, id int) { dropped[place] = append(dropped[place], id) })
				pop := func(place int) bool {
					_, id, ok := q.Places[place].Pop()
					if ok {
						popped[place] = append(popped[place], id)
						killed[id*7%len(killed)].Store(true)
					}
					return ok
				}
				var wg sync.WaitGroup
				for place := range places {
					wg.Go(func() {
						for i := range each {
							q.Places[place].Push(i*7919%1000, place*each+i)
							if i%4 < place {
								pop(place)
							}
						}
					})
				}
				wg.Wait()
				for pop(0) {
				}

				var seen [places * each]int
				for place := range places {
					for _, id := range popped[place] {
						seen[id]++
						assert.NotZero(t, id%3, "dead item %d was popped", id)
					}
					for _, id := range dropped[place] {
						seen[id]++
						assert.True(t, id%3 == 0 || killed[id].Load(), "live item %d was dropped", id)
					}
				}
				for id, times := range seen {
					require.Equal(t, 1, times, "item %d", id)
				}
			})
		}
	}
}
