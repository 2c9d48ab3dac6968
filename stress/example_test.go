package stress_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/kprio/kprio/impl/centralk"
	"github.com/kprio/kprio/spec"
	"github.com/kprio/kprio/stress"
)

// Any queue whose places have Push and Pop can take centralk's part here.
func newPlaces(n, k int) (places []stress.Place, rho int, _ error) {
	q := centralk.New[uint64, uint64](n, k)
	for i := range n {
		places = append(places, q.Place(i))
	}
	return places, q.Rho(), nil
}

func ExampleCheck() {
	queue := stress.Queue{Name: "mine", Guarantee: spec.Central, New: newPlaces}
	load := stress.Load{Workload: stress.Hold, Items: 1000, Seed: 1}
	checked, err := stress.Check(context.Background(), queue, 4, 16, load, stress.Effort{Ops: 5000, Histories: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(checked.Verdict, checked.RankError.Max <= 16)
	// Output: held true
}

func ExampleRunner() {
	ctx := context.Background()
	places, _, _ := newPlaces(2, 512)
	runner, err := stress.NewRunner(ctx, places, stress.Load{Workload: stress.Uniform, Items: 1000})
	if err != nil {
		log.Fatal(err)
	}
	timing := runner.Time(ctx, 10*time.Millisecond)
	fmt.Println(timing.Mops() > 0, runner.Audit())
	// Output: true <nil>
}
