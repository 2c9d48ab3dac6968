// Package speedup times one branch and bound on one goroutine, on kprio.Run and on package search, and checks that
// each finds the optimum. It is the work of stressrun search.
package speedup

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/search"
)

// The limits of a Plan. A node that waits takes 24 bytes, and up to half of them may wait at once.
const (
	MaxWorkers         = 1024
	MinNodes, MaxNodes = 1 << 10, 1 << 28
)

// maxSeeds is how many knapsacks are tried for one of the size wanted.
const maxSeeds = 2000

// DefaultNodes returns a size of search that keeps so many cores busy for long enough to time.
func DefaultNodes(cores int) int64 { return min(int64(cores)<<22, MaxNodes/2) }

// A Solver returns a knapsack's optimum and how many nodes it expanded, or the error of ctx.
type Solver struct {
	Name  string
	Solve func(ctx context.Context, k *problems.Knapsack, workers int) (best, expanded int64, err error)
}

// Baseline is the plain loop on one goroutine.
var Baseline = Solver{"pq", func(ctx context.Context, k *problems.Knapsack, _ int) (int64, int64, error) {
	return k.OnPQ(ctx, false)
}}

// Search is package search.
var Search = Solver{"search", func(ctx context.Context, k *problems.Knapsack, workers int) (int64, int64, error) {
	return k.OnSearch(ctx, search.WithWorkers(workers))
}}

// OnRun returns the solver that uses kprio.Run with a queue.
func OnRun(queue string) Solver {
	return Solver{"Run/" + queue, func(ctx context.Context, k *problems.Knapsack, workers int) (int64, int64, error) {
		return k.OnRun(ctx, workers, kprio.Queue(queue))
	}}
}

// A Plan times the baseline, and then each solver with each number of workers.
type Plan struct {
	Solvers []Solver
	Workers []int
	Nodes   int64         // the search takes from half to twice as many
	Seed    uint64        // of the first knapsack to try
	Limit   time.Duration // after which a run, other than the baseline, is cut off
}

// An Outcome says how a run ended.
type Outcome string

// The outcomes.
const (
	Optimal Outcome = "optimal"
	Wrong   Outcome = "wrong"
	CutOff  Outcome = "cut off"
)

// A Run is one timed search.
type Run struct {
	Solver         string  `json:"solver"`
	Workers        int     `json:"workers"`
	Oversubscribed bool    `json:"oversubscribed"`
	Outcome        Outcome `json:"outcome"`
	Best           int64   `json:"best"`
	Expanded       int64   `json:"expanded"`
	Seconds        float64 `json:"seconds"`
	Speedup        float64 `json:"speedup,omitzero"` // over the baseline; only if the outcome is optimal
}

// Results is what a plan has measured. The first run is the baseline.
type Results struct {
	Version     int    `json:"version"`
	Interrupted bool   `json:"interrupted"`
	Cores       int    `json:"cores"`
	Go          string `json:"go"`
	Seed        uint64 `json:"seed"` // of the knapsack that was used
	Items       int    `json:"items"`
	Optimum     int64  `json:"optimum"` // by dynamic programming
	Runs        []Run  `json:"runs"`
}

// Len returns the number of runs.
func (p Plan) Len() int { return 1 + len(p.Solvers)*len(p.Workers) }

// Validate returns an error that names what is out of range, if anything is.
func (p Plan) Validate() error {
	for _, workers := range p.Workers {
		if workers < 1 || workers > MaxWorkers {
			return fmt.Errorf("workers is %d, must be from 1 to %d", workers, MaxWorkers)
		}
	}
	if p.Nodes < MinNodes || p.Nodes > MaxNodes {
		return fmt.Errorf("nodes is %d, must be from %d to %d", p.Nodes, MinNodes, MaxNodes)
	}
	if p.Limit <= 0 {
		return fmt.Errorf("the limit is %v, must be more than 0", p.Limit)
	}
	return nil
}

// Run carries out a valid plan, and passes each run to done as it ends. The end of ctx is no error: it leaves
// the results interrupted.
func (p Plan) Run(ctx context.Context, done func(Run)) (Results, error) {
	r := Results{Version: 1, Cores: runtime.GOMAXPROCS(0), Go: runtime.Version(), Runs: []Run{}}
	err := p.run(ctx, &r, done)
	if r.Interrupted = err != nil && ctx.Err() != nil; r.Interrupted {
		return r, nil
	}
	return r, err
}

func (p Plan) run(ctx context.Context, r *Results, done func(Run)) error {
	k, err := p.choose(ctx, r)
	if err != nil {
		return err
	}
	r.Optimum = k.Optimum()
	measure := func(solver Solver, workers int, limit time.Duration) error {
		debug.FreeOSMemory() // so that no run inherits the garbage, or the warm pages, of the one before
		limited, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		began := time.Now()
		best, expanded, err := solver.Solve(limited, k, workers)
		run := Run{solver.Name, workers, workers > r.Cores, Optimal, best, expanded, max(time.Since(began), 1).Seconds(), 0}
		switch {
		case err != nil && (ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded)):
			return fmt.Errorf("%s with %d workers: %w", solver.Name, workers, err)
		case best > r.Optimum || err == nil && best != r.Optimum:
			run.Outcome = Wrong
		case err != nil:
			run.Outcome = CutOff
		case len(r.Runs) == 0:
			run.Speedup = 1
		default:
			run.Speedup = r.Runs[0].Seconds / run.Seconds
		}
		r.Runs = append(r.Runs, run)
		done(run)
		return nil
	}
	const never = 1<<63 - 1
	if err := measure(Baseline, 1, never); err != nil {
		return err
	}
	for _, workers := range p.Workers {
		for _, solver := range p.Solvers {
			if err := measure(solver, workers, p.Limit); err != nil {
				return err
			}
		}
	}
	return nil
}

// choose tries one seed after another, since the work that random knapsacks take spans many powers of ten.
func (p Plan) choose(ctx context.Context, r *Results) (*problems.Knapsack, error) {
	if r.Items = 200; p.Nodes < 1<<20 {
		r.Items = 60
	}
	for i := range uint64(maxSeeds) {
		r.Seed = p.Seed + i
		k := problems.GenerateKnapsack(r.Items, r.Seed)
		_, expanded, err := k.OnSearch(ctx, search.WithMaxNodes(2*p.Nodes))
		if err == nil && expanded >= p.Nodes/2 {
			return k, nil
		}
		if err != nil && !errors.Is(err, search.ErrMaxNodes) {
			return nil, err
		}
	}
	return nil, fmt.Errorf("none of the %d knapsacks from seed %d on takes about %d nodes", maxSeeds, p.Seed, p.Nodes)
}
