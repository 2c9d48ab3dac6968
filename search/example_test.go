package search_test

import (
	"context"
	"errors"
	"fmt"

	"github.com/kprio/kprio/search"
)

// This gives each person a different job, at the least total cost.
func ExampleMinimize() {
	costs := [4][4]int{{9, 2, 7, 8}, {6, 4, 3, 7}, {5, 8, 1, 8}, {7, 6, 9, 4}}
	type plan struct {
		jobs   [4]int
		people int // how many have a job
		taken  uint
	}
	// No job costs less than 0, so a plan's cost so far is a bound.
	result, err := search.Minimize(context.Background(), 0, plan{},
		func(w *search.Worker[int, plan], cost int, p plan) error {
			if p.people == len(costs) {
				w.Solution(cost, p)
				return nil
			}
			for job, price := range costs[p.people] {
				if p.taken&(1<<job) == 0 {
					next := plan{p.jobs, p.people + 1, p.taken | 1<<job}
					next.jobs[p.people] = job
					w.Branch(cost+price, next)
				}
			}
			return nil
		})
	fmt.Println(result.Cost, result.Node.jobs, err)
	// Output: 13 [1 0 2 3] <nil>
}

// A search that is cut short still says how far its solution may be from the best.
func ExampleMaximize() {
	weights, room := []int{31, 27, 22, 19, 14, 9}, 70
	type load struct{ next, weight int }
	expand := func(w *search.Worker[int, load], _ int, l load) error {
		w.Solution(l.weight, l)
		for i := l.next; i < len(weights); i++ {
			if l.weight+weights[i] <= room {
				w.Branch(room, load{i + 1, l.weight + weights[i]})
			}
		}
		return nil
	}
	result, err := search.Maximize(context.Background(), room, load{}, expand, search.WithWorkers(1), search.WithMaxNodes(2))
	fmt.Println(result.Found, result.Bound, errors.Is(err, search.ErrMaxNodes))
	result, err = search.Maximize(context.Background(), room, load{}, expand)
	fmt.Println(result.Cost, result.Bound, result.Gap(), err)
	// Output:
	// true 70 true
	// 69 69 0 <nil>
}

func ExamplePath() {
	maze := []string{
		"..#.",
		"#.#.",
		"#...",
	}
	type cell struct{ x, y int }
	exit := cell{3, 0}
	result, err := search.Path(context.Background(), cell{0, 0},
		func(c cell) bool { return c == exit },
		func(c cell) int { return exit.x - c.x + c.y },
		func(c cell, to func(cell, int)) {
			for _, n := range []cell{{c.x + 1, c.y}, {c.x - 1, c.y}, {c.x, c.y + 1}, {c.x, c.y - 1}} {
				if 0 <= n.y && n.y < len(maze) && 0 <= n.x && n.x < len(maze[0]) && maze[n.y][n.x] == '.' {
					to(n, 1)
				}
			}
		})
	fmt.Println(result.Cost, result.Node, err)
	// Output: 7 [{0 0} {1 0} {1 1} {1 2} {2 2} {3 2} {3 1} {3 0}] <nil>
}
