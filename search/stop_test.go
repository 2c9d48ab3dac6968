package search_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/search"
)

func TestTheContextStopsASearch(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		cause := errors.New("out of time")
		ctx, cancel := context.WithTimeoutCause(t.Context(), time.Second, cause)
		defer cancel()
		result, err := search.Minimize(ctx, 0, 0, func(w *intWorker, depth, node int) error {
			if depth == 4 {
				<-w.Context().Done()
				return nil
			}
			return endless(w, depth, node)
		}, opt)
		require.ErrorIs(t, err, context.DeadlineExceeded)
		require.ErrorIs(t, err, cause)
		assert.Contains(t, []int{1, 2, 3, 4}, result.Bound)

		result, err = search.Minimize(ctx, 7, 0, endless, opt)
		require.ErrorIs(t, err, cause)
		assert.Equal(t, search.Result[int, int]{Cost: math.MaxInt, Bound: 7}, result)
	})
}

// recovered returns the PanicError with which f panics.
func recovered(t *testing.T, f func()) (p *kprio.PanicError) {
	defer func() {
		err, _ := recover().(error)
		require.ErrorAs(t, err, &p)
	}()
	f()
	return nil
}

func TestCrashesAreAsInRun(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		crashing := func(crash func(), opts ...search.Option) (search.Result[int, int], error) {
			return search.Minimize(t.Context(), 0, 0, func(w *intWorker, depth, node int) error {
				if time.Sleep(time.Millisecond); depth == 6 {
					crash()
				}
				return endless(w, depth, node)
			}, append(opts, opt)...)
		}
		p := recovered(t, func() { _, _ = crashing(func() { panic("boom") }) })
		assert.Equal(t, "boom", p.Value)
		assert.Contains(t, string(p.Stack), "stop_test.go")

		result, err := crashing(runtime.Goexit)
		require.ErrorIs(t, err, kprio.ErrGoexit)
		assert.LessOrEqual(t, result.Bound, 6)

		p = recovered(t, func() {
			_, _ = crashing(func() {}, search.WithProgress(time.Second, func(search.Result[int, int]) { panic("report") }))
		})
		assert.Equal(t, "report", p.Value)
	})
}

func TestNaNIsAnError(t *testing.T) {
	type floatWorker = search.Worker[float64, int]
	for want, call := range map[string]func(*floatWorker, float64, int){
		"the bound given to Branch is NaN":  (*floatWorker).Branch,
		"the cost given to Solution is NaN": (*floatWorker).Solution,
	} {
		result, err := search.Minimize(t.Context(), 1, 0, func(w *floatWorker, _ float64, _ int) error {
			w.Solution(5, 0)
			call(w, math.NaN(), 1)
			return nil
		})
		require.ErrorIs(t, err, search.ErrBadCost)
		require.ErrorContains(t, err, want)
		assert.Equal(t, search.Result[float64, int]{Found: true, Cost: 5, Bound: 1, Expanded: 1}, result)
	}
	result, err := search.Minimize(t.Context(), math.NaN(), 0, func(*floatWorker, float64, int) error { return nil })
	require.ErrorContains(t, err, "the root's bound is NaN")
	assert.Equal(t, math.Inf(-1), result.Bound)
}

func TestAGapEndsASearchEarly(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		for _, gap := range []search.Option{search.WithGap(0.1), search.WithAbsoluteGap(10)} {
			result, err := search.Minimize(t.Context(), 82, 0, func(w *intWorker, depth, node int) error {
				time.Sleep(time.Millisecond)
				w.Solution(100, 0)
				return endless(w, depth, node)
			}, opt, gap, search.WithMaxNodes(5000))
			require.NoError(t, err)
			assert.Equal(t, 100, result.Cost)
			assert.Equal(t, 90, result.Bound)
		}
	})
}

func TestEveryReportIsTrue(t *testing.T) {
	k := problems.GenerateKnapsack(50, 3)
	optimum := k.Optimum()
	type result = search.Result[int64, problems.Packing]
	check := func(t *testing.T, opt search.Option, pause func(), period time.Duration) (reports []result) {
		bound, root := k.Root()
		final, err := search.Maximize(t.Context(), bound, root, func(w *search.Worker[int64, problems.Packing], bound int64, p problems.Packing) error {
			pause()
			return k.Expand(w, bound, p)
		}, opt, search.WithProgress(period, func(r result) { reports = append(reports, r) }))
		require.NoError(t, err)
		last := result{Cost: math.MinInt64, Bound: bound}
		for _, r := range append(reports, final) {
			require.True(t, last.Cost <= r.Cost && r.Cost <= optimum && optimum <= r.Bound && r.Bound <= last.Bound && last.Expanded <= r.Expanded,
				"%+v follows %+v, and the optimum is %d", r, last, optimum)
			last = r
		}
		return reports
	}
	onEach(t, func(t *testing.T, _ int, opt search.Option) { check(t, opt, runtime.Gosched, time.Microsecond) })
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		reports := check(t, opt, func() { time.Sleep(time.Microsecond) }, 10*time.Microsecond)
		require.Greater(t, len(reports), 10)
		assert.Less(t, reports[len(reports)-1].Bound, reports[0].Bound)
	})
}

func TestReportsStayFreshWhenNodesTurnSlow(t *testing.T) {
	inBubble(t, func(t *testing.T, _ int, opt search.Option) {
		var bounds []int
		_, err := search.Minimize(t.Context(), 0, 0, func(w *intWorker, bound, _ int) error {
			if bound >= 5000 {
				time.Sleep(time.Second)
			}
			if bound < 5020 {
				w.Branch(bound+1, 0)
			}
			return nil
		}, opt, search.WithProgress(4500*time.Millisecond, func(r search.Result[int, int]) { bounds = append(bounds, r.Bound) }))
		require.NoError(t, err)
		assert.Greater(t, bounds[len(bounds)-1], 5010)
	})
}

func TestMisuseIsNamed(t *testing.T) {
	var late *intWorker
	keep := func(w *intWorker, _, _ int) error { late = w; return nil }
	_, err := search.Minimize(t.Context(), 0, 0, keep, search.WithProgress(time.Second, func(search.Result[int, string]) {}))
	require.ErrorContains(t, err, "WithProgress was given a func(search.Result[int,string]), but this search needs a func(search.Result[int,int])")
	_, err = search.Minimize(t.Context(), 0, 0, keep)
	require.NoError(t, err)

	var noContext context.Context
	for message, misuse := range map[string]func(){
		"Branch was called after expand had returned":   func() { late.Branch(0, 0) },
		"Solution was called after expand had returned": func() { late.Solution(0, 0) },
		"ctx is nil":                      func() { _, _ = search.Minimize(noContext, 0, 0, keep) },
		"expand is nil":                   func() { _, _ = search.Maximize(t.Context(), 0, 0, nil) },
		"an option is nil":                func() { _, _ = search.Minimize(t.Context(), 0, 0, keep, nil) },
		"goal is nil":                     func() { _, _ = search.Path[int](t.Context(), 0, nil, nil, nil) },
		"max nodes is -1, want 0 or more": func() { search.WithMaxNodes(-1) },
		"gap is NaN, want 0 or more":      func() { search.WithGap(math.NaN()) },
		"gap is -1, want 0 or more":       func() { search.WithAbsoluteGap(-1) },
		"period is 0s, want more than 0":  func() { search.WithProgress(0, func(search.Result[int, int]) {}) },
		"report is nil":                   func() { search.WithProgress[int, int](1, nil) },
	} {
		assert.PanicsWithValue(t, "search: "+message, misuse)
	}
	assert.Panics(t, func() { search.WithWorkers(0) })
}
