package linearize_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/kprio/kprio/impl/hybridk"
	"github.com/kprio/kprio/linearize"
	"github.com/kprio/kprio/spec"
)

func ExampleRecorder() {
	const k = 2
	q := hybridk.New[int64, uint64](2, k)
	places := []spec.Place[int64, uint64]{q.Place(0), q.Place(1)}

	recorder := linearize.NewRecorder(spec.Model{Guarantee: spec.Hybrid}, places, k, func(key int64) int64 { return key })
	recorder.Exercise(linearize.Mix[int64]{Seed: 1, Goroutines: 2, Ops: 20, Keys: []int64{1, 2, 3, 4, 5}})

	result, err := linearize.Judge(context.Background(), recorder.History())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict, "with", result.Summary().Ledger.Left, "items left")
	// Output: legal with 0 items left
}

func ExampleJudge() {
	h, err := linearize.Read(strings.NewReader(`
{"version":1,"guarantee":"central","places":2}
{"place":0,"op":"push","id":1,"key":10,"k":0,"call":1,"return":2}
{"place":1,"op":"push","id":2,"key":20,"k":0,"call":3,"return":4}
{"place":1,"op":"pop","id":2,"call":5,"return":6}
`), "example")
	if err != nil {
		log.Fatal(err)
	}
	result, err := linearize.Judge(context.Background(), h)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	fmt.Println(result.Explanation)
	// Output:
	// illegal
	// the pop at place 1 in ticks [5, 6] of item 2 (key 20) is illegal, because it skipped item 1 (key 10, pushed at place 0): that item has k = 0, so no pop may skip it
}
