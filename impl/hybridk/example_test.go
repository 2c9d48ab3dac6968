package hybridk_test

import (
	"fmt"

	"github.com/kprio/kprio/impl/hybridk"
)

// A place may skip another's newest items, but finds them once it has no others.
func Example() {
	q := hybridk.New[int, string](2, 512)
	q.Place(0).Push(5, "mine")
	q.Place(1).Push(1, "theirs")

	for key, job, ok := q.Place(0).Pop(); ok; key, job, ok = q.Place(0).Pop() {
		fmt.Println(key, job)
	}
	// Output:
	// 5 mine
	// 1 theirs
}

func ExampleQueue_DropDead() {
	q := hybridk.New[int, string](1, 512)
	cancelled := map[string]bool{"backup": true}
	q.DropDead(
		func(_ int, job string) bool { return cancelled[job] },
		func(_, _ int, job string) { fmt.Println("dropped", job) })
	q.Place(0).Push(1, "backup")
	q.Place(0).Push(2, "report")

	_, job, _ := q.Place(0).Pop()
	fmt.Println("popped", job)
	// Output:
	// dropped backup
	// popped report
}
