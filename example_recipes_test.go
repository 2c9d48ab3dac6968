package kprio_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"
	"time"

	"github.com/kprio/kprio"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// pausedPool has one worker and holds its jobs until Resize(1), so that an example's output has one order.
func pausedPool[K int | int64](opts ...kprio.Option) *kprio.Pool[K] {
	pool, err := kprio.NewPool[K](context.Background(), append(opts, kprio.WithWorkers(1))...)
	check(err)
	check(pool.Resize(0))
	return pool
}

// To remove duplicates, keep the ticket of each job that is waiting. A second request for the same work shares
// that ticket, and moves the job up if it is more urgent.
func Example_removingDuplicates() {
	ctx, pool := context.Background(), pausedPool[int]()
	type waitingJob struct {
		ticket   *kprio.Ticket[int, string]
		priority int
	}
	var mu sync.Mutex
	waiting := map[string]*waitingJob{}

	render := func(page string, priority int) (*kprio.Ticket[int, string], error) {
		mu.Lock()
		defer mu.Unlock()
		if job := waiting[page]; job != nil {
			if priority < job.priority && job.ticket.SetKey(priority) {
				job.priority = priority
			}
			return job.ticket, nil
		}
		ticket, err := kprio.TryGo(ctx, pool, priority, func(context.Context) (string, error) { // Go could wait, with mu held
			mu.Lock()
			delete(waiting, page) // a request from now on may need a newer result
			mu.Unlock()
			fmt.Println("rendering", page)
			return "<" + page + ">", nil
		})
		if err == nil {
			waiting[page] = &waitingJob{ticket, priority}
		}
		return ticket, err
	}

	for i, page := range []string{"home", "about", "home"} {
		_, err := render(page, 10-i)
		check(err)
	}
	check(pool.Resize(1))
	check(pool.Drain(ctx))
	// Output:
	// rendering home
	// rendering about
}

// To retry with back-off, a job submits its next attempt with SubmitAt. No worker is kept meanwhile, and Drain
// waits for the attempt.
func Example_retries() {
	ctx := context.Background()
	pool, err := kprio.NewPool[int](ctx)
	check(err)
	var retrying func(attempts int, pause time.Duration, work func() error) kprio.Job[int]
	retrying = func(attempts int, pause time.Duration, work func() error) kprio.Job[int] {
		return func(w *kprio.PoolWorker[int]) error {
			err := work()
			if err == nil || attempts == 1 {
				return err
			}
			fmt.Printf("%v; again in %v\n", err, pause)
			return pool.SubmitAt(w.Context(), time.Now().Add(pause), w.Key(), retrying(attempts-1, 2*pause, work))
		}
	}
	check(pool.Submit(ctx, 0, retrying(3, time.Millisecond, func() error { return errors.New("no answer") })))
	fmt.Println(pool.Drain(ctx))
	// Output:
	// no answer; again in 1ms
	// no answer; again in 2ms
	// no answer
}

// To be fair between tenants, make the key a turn. A tenant's next job gets the turn after its last one, or after
// the turn that is being served if that is later. So a tenant that floods the pool delays only itself.
func Example_fairTenants() {
	ctx, pool := context.Background(), pausedPool[int64]()
	var mu sync.Mutex
	var serving int64
	lastTurn := map[string]int64{}

	submit := func(tenant string) error {
		mu.Lock()
		turn := max(lastTurn[tenant], serving) + 1 // add the job's cost in place of 1 to share by cost
		lastTurn[tenant] = turn
		mu.Unlock()
		return pool.Submit(ctx, turn, func(w *kprio.PoolWorker[int64]) error {
			mu.Lock()
			serving = max(serving, w.Key())
			mu.Unlock()
			fmt.Print(tenant, ".")
			return nil
		})
	}

	for _, tenant := range []string{"a", "a", "a", "a", "b", "b", "c"} {
		check(submit(tenant))
	}
	check(pool.Resize(1))
	check(pool.Drain(ctx))
	// Output: a.b.c.a.b.a.a.
}

// To limit the rate, have each job wait for a permit as it starts. It keeps its worker meanwhile, so the others
// stay in the pool, and each permit goes to one of the most urgent. A Limiter of golang.org/x/time/rate can replace the ticker.
func Example_rateLimit() {
	ctx, pool := context.Background(), pausedPool[int]()
	const interval = 2 * time.Millisecond
	begun := time.Now()
	permits := time.NewTicker(interval)
	defer permits.Stop()
	for _, priority := range []int{3, 1, 2} {
		check(pool.Submit(ctx, priority, func(w *kprio.PoolWorker[int]) error {
			select {
			case <-permits.C:
			case <-w.Context().Done():
				return w.Context().Err()
			}
			fmt.Println("calling with priority", w.Key())
			return nil
		}))
	}
	check(pool.Resize(1))
	check(pool.Drain(ctx))
	fmt.Println("took three intervals or more:", time.Since(begun) >= 3*interval)
	// Output:
	// calling with priority 1
	// calling with priority 2
	// calling with priority 3
	// took three intervals or more: true
}

// To measure how long jobs wait, wrap each in one that reads the clock. Counts gives the length of the queue.
func Example_waitingTime() {
	ctx, pool := context.Background(), pausedPool[int]()
	observe := func(priority int, waited time.Duration) { // in a server, a histogram for each priority
		fmt.Printf("priority %d waited 5ms or more: %v\n", priority, waited >= 5*time.Millisecond)
	}
	timed := func(job kprio.Job[int]) kprio.Job[int] {
		submitted := time.Now()
		return func(w *kprio.PoolWorker[int]) error {
			observe(w.Key(), time.Since(submitted))
			return job(w)
		}
	}
	check(pool.Submit(ctx, 7, timed(func(*kprio.PoolWorker[int]) error { return nil })))
	time.Sleep(5 * time.Millisecond)
	fmt.Println("waiting:", pool.Counts().Waiting)
	check(pool.Resize(1))
	check(pool.Drain(ctx))
	// Output:
	// waiting: 1
	// priority 7 waited 5ms or more: true
}
