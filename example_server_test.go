package kprio_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/kprio/kprio"
)

// A server's pool: an interactive request overtakes the reports that came before it, a full pool pushes
// back, one failure stops nothing else, and shutdown drains.
func ExamplePool() {
	const interactive, report = 0, 10
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx,
		kprio.WithWorkers(1), // so that the output has one order
		kprio.WithLimit(3),
		kprio.WithErrorHandler(func(err error) { fmt.Println("failed:", err) }))
	if err != nil {
		log.Fatal(err)
	}

	// accept is what a request handler would call, with the request's context.
	accept := func(ctx context.Context, priority int, name string, work func() error) {
		err := pool.Submit(ctx, priority, func(*kprio.PoolWorker[int]) error {
			fmt.Println("running:", name)
			return work()
		})
		if err != nil {
			fmt.Printf("refused: %s: %v\n", name, err)
		}
	}
	succeed := func() error { return nil }

	busy, finish := make(chan struct{}), make(chan struct{})
	accept(ctx, report, "long report", func() error {
		close(busy)
		<-finish
		return nil
	})
	<-busy
	accept(ctx, report, "weekly report", func() error { return fmt.Errorf("no data for week %d", 53) })
	accept(ctx, report+1, "yearly report", succeed)
	accept(ctx, interactive, "search", succeed)

	hurried, cancel := context.WithTimeout(ctx, time.Millisecond)
	defer cancel()
	accept(hurried, report, "one too many", succeed)
	close(finish)

	grace, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if err := pool.Drain(grace); err != nil {
		log.Print("giving up: ", err, pool.Abort(ctx))
	}
	accept(ctx, interactive, "latecomer", succeed)
	// Output:
	// running: long report
	// refused: one too many: context deadline exceeded
	// running: search
	// running: weekly report
	// failed: no data for week 53
	// running: yearly report
	// refused: latecomer: kprio: pool is closed
}
