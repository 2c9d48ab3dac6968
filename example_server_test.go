package kprio_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/kprio/kprio"
)

// A server's pool. An interactive request overtakes the reports that came before it, a full pool pushes back, one
// failure stops nothing else, and shutdown drains. Two of the options avoid traps, which the next examples show.
func ExamplePool() {
	const interactive, report = 0, 10
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx,
		kprio.WithWorkers(1), // so that the output has one order
		kprio.WithLimit(3),
		kprio.WithAdmissionByKey(), // or an urgent request waits for room behind every earlier one
		kprio.WithErrorHandler(func(err error) { // or one panic closes the pool
			if panicked, ok := errors.AsType[*kprio.PanicError](err); ok {
				fmt.Println("panicked:", panicked.Value)
			} else {
				fmt.Println("failed:", err)
			}
		}))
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
	accept(ctx, interactive, "search", func() error { panic("a bug") })

	hurried, cancel := context.WithTimeout(ctx, time.Millisecond)
	defer cancel()
	accept(hurried, report, "one too many", succeed)
	close(finish)

	grace, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if err := pool.Drain(grace); kprio.Expired(grace, err) {
		log.Print("giving up: ", pool.Abort(ctx))
	}
	accept(ctx, interactive, "latecomer", succeed)
	// Output:
	// running: long report
	// refused: one too many: context deadline exceeded
	// running: search
	// panicked: a bug
	// running: weekly report
	// failed: no data for week 53
	// running: yearly report
	// refused: latecomer: kprio: pool is closed
}

// A limit alone defeats priority. Keys order only the jobs that are in the pool, and when it is full, submitters
// get in by arrival. Here one report has the only place, and three more wait for it ahead of a search.
func ExamplePool_limitTrap() {
	ctx := context.Background()
	serve := func(opts ...kprio.Option) (order []string) {
		pool := pausedPool[int](append(opts, kprio.WithLimit(1))...)
		var requests sync.WaitGroup
		request := func(priority int, name string) {
			waiting := &watchedContext{Context: ctx, waits: make(chan struct{})}
			requests.Go(func() {
				defer waiting.signal()
				check(pool.Submit(waiting, priority, func(*kprio.PoolWorker[int]) error {
					order = append(order, name)
					return nil
				}))
			})
			<-waiting.waits
		}
		for range 4 {
			request(10, "report")
		}
		request(0, "search")
		check(pool.Resize(1))
		requests.Wait()
		check(pool.Drain(ctx))
		return order
	}
	fmt.Println(serve())
	fmt.Println(serve(kprio.WithAdmissionByKey()))
	// Output:
	// [report report report report search]
	// [report search report report report]
}

// watchedContext tells when a call begins to wait on it, so that the requests above arrive in one order.
type watchedContext struct {
	context.Context
	waits chan struct{}
	once  sync.Once
}

func (c *watchedContext) signal() { c.once.Do(func() { close(c.waits) }) }

func (c *watchedContext) Done() <-chan struct{} {
	c.signal()
	return c.Context.Done()
}

// Without an error handler, one job's panic closes the pool for every later request.
func ExamplePool_panicTrap() {
	ctx := context.Background()
	for _, opts := range [][]kprio.Option{nil, {kprio.WithErrorHandler(func(error) {})}} {
		pool, err := kprio.NewPool[int](ctx, opts...)
		check(err)
		ticket, err := kprio.Go(ctx, pool, 0, func(context.Context) (int, error) { panic("a bug") })
		check(err)
		<-ticket.Done()
		err = pool.Submit(ctx, 0, func(*kprio.PoolWorker[int]) error { return nil })
		fmt.Println("closed:", errors.Is(err, kprio.ErrClosed))
		func() {
			defer func() { fmt.Println("Drain panics:", recover() != nil) }()
			check(pool.Drain(ctx))
		}()
	}
	// Output:
	// closed: true
	// Drain panics: true
	// closed: false
	// Drain panics: false
}

// A job fans out to a group and waits for it. Block lends the only worker to the group's jobs meanwhile, and the
// first error cancels the rest of them.
func ExampleWorker_Block() {
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx, kprio.WithWorkers(1), kprio.WithErrorHandler(func(error) {}))
	check(err)
	check(pool.Submit(ctx, 0, func(w *kprio.PoolWorker[int]) (err error) {
		group, ctx := pool.GroupWithContext(w.Context())
		for shard := range 4 {
			check(group.Submit(ctx, shard, func(w *kprio.PoolWorker[int]) error {
				if w.Key() == 2 {
					return errors.New("shard 2 is down")
				}
				fmt.Println("searched shard", w.Key())
				return nil
			}))
		}
		w.Block(func() { err = group.Wait(w.Context()) })
		fmt.Println(err)
		return nil
	}))
	check(pool.Drain(ctx))
	// Output:
	// searched shard 0
	// searched shard 1
	// shard 2 is down
}

// Three jobs wait in a paused pool. One is cancelled, and one moved to the front.
func ExampleGo() {
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx, kprio.WithWorkers(1))
	if err != nil {
		log.Fatal(err)
	}
	if err := pool.Resize(0); err != nil {
		log.Fatal(err)
	}
	var tickets []*kprio.Ticket[int, int]
	for n := range 3 {
		ticket, err := kprio.Go(ctx, pool, n, func(context.Context) (int, error) {
			fmt.Println("squaring", n)
			return n * n, nil
		})
		if err != nil {
			log.Fatal(err)
		}
		tickets = append(tickets, ticket)
	}
	tickets[1].Cancel()
	tickets[2].SetKey(-1)
	if err := cmp.Or(pool.Resize(1), pool.Drain(ctx)); err != nil {
		log.Fatal(err)
	}
	for _, ticket := range tickets {
		fmt.Println(ticket.Wait(ctx))
	}
	fmt.Printf("%+v\n", pool.Counts())
	// Output:
	// squaring 2
	// squaring 0
	// 0 <nil>
	// 0 context canceled
	// 4 <nil>
	// {Waiting:0 Running:0 Succeeded:2 Failed:0 Canceled:1 Dropped:0}
}
