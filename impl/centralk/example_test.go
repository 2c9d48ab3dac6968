package centralk_test

import (
	"fmt"

	"github.com/kprio/kprio/impl/centralk"
)

// An item with k = 0 is never skipped, whatever the queue's k.
func ExamplePlace_PushK() {
	q := centralk.New[int, string](2, 512)
	q.Place(0).Push(5, "routine")
	q.Place(1).PushK(1, "urgent", 0)

	_, job, _ := q.Place(0).Pop()
	fmt.Println(job)
	// Output: urgent
}
