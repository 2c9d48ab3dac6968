package search_test

import (
	"container/heap"
	"context"
	"fmt"
	"time"

	"github.com/kprio/kprio/pq"
	"github.com/kprio/kprio/search"
)

// These examples are the steps of docs/tutorial.md.

var prices = [5][5]int{{9, 2, 7, 8, 6}, {6, 4, 3, 7, 5}, {5, 8, 1, 8, 9}, {7, 6, 9, 4, 3}, {3, 5, 6, 9, 8}}

// A roster gives jobs to the first few people.
type roster struct {
	jobs   [len(prices)]int
	people int
	taken  uint
}

// extend calls add for each way to give the next person a job.
func (r roster) extend(cost int, add func(cost int, next roster)) {
	for job, price := range prices[r.people] {
		if r.taken&(1<<job) == 0 {
			next := roster{r.jobs, r.people + 1, r.taken | 1<<job}
			next.jobs[r.people] = job
			add(cost+price, next)
		}
	}
}

type costedRoster struct {
	cost int
	roster
}

type rosterHeap []costedRoster

func (h rosterHeap) Len() int           { return len(h) }
func (h rosterHeap) Less(i, j int) bool { return h[i].cost < h[j].cost }
func (h rosterHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *rosterHeap) Push(x any)        { r, _ := x.(costedRoster); *h = append(*h, r) }
func (h *rosterHeap) Pop() (x any)      { x, *h = (*h)[len(*h)-1], (*h)[:len(*h)-1]; return x }

func Example_tutorialHeap() {
	open := &rosterHeap{{}}
	for open.Len() > 0 {
		r, _ := heap.Pop(open).(costedRoster)
		if r.people == len(prices) {
			fmt.Println(r.cost, r.jobs)
			break
		}
		r.extend(r.cost, func(cost int, next roster) { heap.Push(open, costedRoster{cost, next}) })
	}
	// Output: 15 [1 4 2 3 0]
}

func Example_tutorialQueue() {
	open := pq.New[int, roster]()
	open.Push(0, roster{})
	for cost, r, ok := open.Pop(); ok; cost, r, ok = open.Pop() {
		if r.people == len(prices) {
			fmt.Println(cost, r.jobs)
			break
		}
		r.extend(cost, open.Push)
	}
	// Output: 15 [1 4 2 3 0]
}

func Example_tutorialAllCores() {
	expand := func(w *search.Worker[int, roster], cost int, r roster) error {
		if r.people == len(prices) {
			w.Solution(cost, r)
		} else {
			r.extend(cost, w.Branch)
		}
		return nil
	}
	result, err := search.Minimize(context.Background(), 0, roster{}, expand)
	fmt.Println(result.Cost, result.Node.jobs, err)

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	result, err = search.Minimize(ctx, 0, roster{}, expand, search.WithGap(0.01))
	fmt.Println(result.Found, result.Bound, "<= optimum <=", result.Cost, err)
	// Output:
	// 15 [1 4 2 3 0] <nil>
	// true 15 <= optimum <= 15 <nil>
}
