package search_test

import (
	"fmt"
	"testing"
	"testing/synctest"

	"go.uber.org/goleak"

	"github.com/kprio/kprio/search"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// onEach runs test with several numbers of workers, and checks that no goroutine is left.
func onEach(t *testing.T, test func(t *testing.T, workers int, opt search.Option)) {
	for _, workers := range []int{1, 2, 8} {
		t.Run(fmt.Sprint(workers), func(t *testing.T) {
			test(t, workers, search.WithWorkers(workers))
			goleak.VerifyNone(t)
		})
	}
}

// inBubble is onEach under synctest, where only sleeps take time and a hang fails at once.
func inBubble(t *testing.T, test func(t *testing.T, workers int, opt search.Option)) {
	onEach(t, func(t *testing.T, workers int, opt search.Option) {
		synctest.Test(t, func(t *testing.T) { test(t, workers, opt) })
	})
}

type intWorker = search.Worker[int, int]

// endless expands a binary tree without solutions, whose nodes are their own depth and bound.
func endless(w *intWorker, depth, _ int) error {
	w.Branch(depth+1, depth+1)
	w.Branch(depth+1, depth+1)
	return nil
}
