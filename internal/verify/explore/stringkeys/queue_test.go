//go:build kprio_explore

package stringkeys

import (
	"testing"

	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/internal/verify/explore"
)

// The command in a failure cannot ask for strings. It repeats the run with
// a comparison function, whose ladder comes from the same template.
func TestRandomSchedules(t *testing.T) {
	for _, queue := range queues.Names() {
		t.Run(queue, func(t *testing.T) {
			for seed := range uint64(400) {
				shape := explore.Shape{Queue: queue, Places: 2 + int(seed%2), K: 1 + int(seed%5), Prefill: 8, Ops: 12, MixedK: true, Dead: seed%7 == 0}
				if queue == queues.WS || queue == queues.StructK {
					shape.Prefill, shape.Ops, shape.Waves = 40, 40, int(seed%3)*5
				}
				s := explore.Generate(shape, seed)
				if s.New, s.Compared = New, true; seed%4 == 3 {
					s = s.InBatches(4, seed)
				}
				if err := explore.Check(s, explore.Random(seed)); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
