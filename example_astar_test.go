package kprio_test

import (
	"context"
	"fmt"
	"image"
	"log"
	"math"
	"sync/atomic"

	"github.com/kprio/kprio"
)

var maze = [...]string{
	"....#...........#.......",
	".##.#.#########.#.#####.",
	".#..#.....#...#...#...#.",
	".#.######.#.#.#####.#.#.",
	".#........#.#.......#.#.",
	".########.#.#########.##",
	"..........#.....#.......",
	"#########.#####.#.#####.",
	"................#.......",
}

const mazeWidth, mazeHeight = 24, len(maze)

func neighbours(p image.Point) (open []image.Point) {
	for _, step := range []image.Point{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
		if q := p.Add(step); q.In(image.Rect(0, 0, mazeWidth, mazeHeight)) && maze[q.Y][q.X] != '#' {
			open = append(open, q)
		}
	}
	return open
}

// A* on a grid. The key is the steps taken plus an estimate of those to come. Since the order is only
// nearly by key, the first route to reach the goal need not be the shortest. So the search runs until
// no task is left that could beat it, and the dead-task predicate discards the others.
func Example_aStar() {
	start, goal := image.Pt(0, 0), image.Pt(mazeWidth-1, mazeHeight-1)
	estimate := func(p image.Point) int32 { return int32(goal.X - p.X + goal.Y - p.Y) }

	var steps [mazeHeight][mazeWidth]atomic.Int32
	for y := range steps {
		for x := range steps[y] {
			steps[y][x].Store(math.MaxInt32)
		}
	}
	stepsTo := func(p image.Point) *atomic.Int32 { return &steps[p.Y][p.X] }
	improve := func(p image.Point, n int32) bool {
		for old := stepsTo(p).Load(); n < old; old = stepsTo(p).Load() {
			if stepsTo(p).CompareAndSwap(old, n) {
				return true
			}
		}
		return false
	}

	improve(start, 0)
	err := kprio.Run(context.Background(), estimate(start), start,
		func(w *kprio.Worker[int32, image.Point], key int32, p image.Point) error {
			n := key - estimate(p) + 1
			for _, q := range neighbours(p) {
				if improve(q, n) {
					w.Spawn(n+estimate(q), q)
				}
			}
			return nil
		},
		kprio.WithDead(func(key int32, p image.Point) bool {
			return key >= stepsTo(goal).Load() || key-estimate(p) > stepsTo(p).Load()
		}))
	if err != nil {
		log.Fatal(err)
	}

	distance := map[image.Point]int{start: 0}
	for queue := []image.Point{start}; len(queue) > 0; queue = queue[1:] {
		for _, q := range neighbours(queue[0]) {
			if _, seen := distance[q]; !seen {
				distance[q] = distance[queue[0]] + 1
				queue = append(queue, q)
			}
		}
	}
	fmt.Println("A*:", stepsTo(goal).Load())
	fmt.Println("breadth-first search:", distance[goal])
	// Output:
	// A*: 55
	// breadth-first search: 55
}
