package bench

import (
	"bufio"
	"container/heap"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/verify/problems"
	"github.com/kprio/kprio/pq"
	"github.com/kprio/kprio/search"
)

// A searcher solves one instance of a problem.
type searcher struct {
	name  string
	solve func() (optimum, expanded int64, err error)
}

// onSearch returns the searchers that call solve with one worker and with two.
func onSearch(solve func(workers search.Option) (optimum, expanded int64, err error)) (all []searcher) {
	for _, workers := range []int{1, 2} {
		all = append(all, searcher{fmt.Sprint("search", workers), func() (int64, int64, error) { return solve(search.WithWorkers(workers)) }})
	}
	return all
}

// compareSearchers times each searcher, and checks its optimum. Every run has to get its memory from the system,
// as a program that searches once does.
func compareSearchers(b *testing.B, instance string, want func() int64, searchers ...searcher) {
	for _, s := range searchers {
		b.Run("instance="+instance+"/solver="+s.name, func(b *testing.B) {
			optimum, nodes := want(), int64(0)
			for b.Loop() {
				b.StopTimer()
				debug.FreeOSMemory()
				b.StartTimer()
				got, expanded, err := s.solve()
				require.NoError(b, err)
				require.Equal(b, optimum, got)
				nodes += expanded
			}
			b.ReportMetric(float64(nodes)/float64(b.N), "nodes")
		})
	}
}

// openPublished opens a file of the public instances, which are not ours to distribute.
func openPublished(b *testing.B, name string) *os.File {
	folder := os.Getenv("KPRIO_SEARCH")
	if folder == "" {
		b.Skipf("set KPRIO_SEARCH to the absolute path of a folder with %s: see docs/search.md", name)
	}
	f, err := os.Open(filepath.Join(folder, name))
	require.NoError(b, err)
	b.Cleanup(func() { require.NoError(b, f.Close()) })
	return f
}

// publishedRows returns the rows of a table of instances, without its header.
func publishedRows(b *testing.B, name string) [][]string {
	r := csv.NewReader(openPublished(b, name))
	r.Comma = '\t'
	rows, err := r.ReadAll()
	require.NoError(b, err)
	return rows[1:]
}

func known(b *testing.B, optimum string) func() int64 {
	n, err := strconv.ParseInt(optimum, 10, 64)
	require.NoError(b, err)
	return func() int64 { return n }
}

func BenchmarkKnapsack(b *testing.B) {
	for _, row := range publishedRows(b, "knapsack.tsv") {
		in := bufio.NewReader(openPublished(b, row[0]))
		var n, room int64
		_, err := fmt.Fscan(in, &n, &room)
		require.NoError(b, err)
		items := make([]problems.Item, n)
		for i := range items {
			_, err = fmt.Fscan(in, &items[i].Value, &items[i].Weight)
			require.NoError(b, err)
		}
		compareSearchers(b, strings.TrimSuffix(row[0], ".kp"), known(b, row[1]), knapsackSearchers(problems.NewKnapsack(items, room))...)
	}
}

func knapsackSearchers(k *problems.Knapsack) []searcher {
	ctx := context.Background()
	return append([]searcher{
		{"pq", func() (int64, int64, error) { return k.OnPQ(ctx, false) }},
		{"pqdive", func() (int64, int64, error) { return k.OnPQ(ctx, true) }},
		{"run2", func() (int64, int64, error) { return k.OnRun(ctx, 2, kprio.StructK) }},
	}, onSearch(func(workers search.Option) (int64, int64, error) { return k.OnSearch(ctx, workers) })...)
}

func BenchmarkPuzzle(b *testing.B) {
	for _, row := range publishedRows(b, "korf.tsv") {
		var tiles [16]uint8
		in := strings.NewReader(row[1])
		for i := range tiles {
			_, err := fmt.Fscan(in, &tiles[i])
			require.NoError(b, err)
		}
		compareSearchers(b, row[0], known(b, row[2]),
			pathSearchers(problems.NewBoard(tiles), problems.Board.Solved, problems.Board.Estimate, problems.Board.Moves)...)
	}
}

// pathSearchers returns search.Path beside A* on a map, with container/heap and with pq.
func pathSearchers[S comparable](start S, goal func(S) bool, estimate func(S) int, moves func(S, func(S, int))) []searcher {
	return append([]searcher{
		{"heap", func() (int64, int64, error) { return astar(&openHeap[S]{}, start, goal, estimate, moves) }},
		{"pq", func() (int64, int64, error) { return astar(pq.New[int64, S](), start, goal, estimate, moves) }},
	}, onSearch(func(workers search.Option) (int64, int64, error) {
		result, err := search.Path(context.Background(), start, goal, estimate, moves, workers)
		return int64(result.Cost), result.Expanded, err
	})...)
}

type openList[S any] interface {
	Push(key int64, state S)
	Pop() (key int64, state S, ok bool)
}

// astar is the textbook's A*. Of states with equal estimates of the whole, it takes the furthest from the start.
func astar[S comparable](open openList[S], start S, goal func(S) bool, estimate func(S) int,
	moves func(S, func(S, int))) (optimum, expanded int64, err error) {
	type route struct {
		parent S
		cost   int
	}
	seen := map[S]route{start: {}}
	var from route
	to := func(next S, step int) {
		cost := from.cost + step
		if old, ok := seen[next]; !ok || cost < old.cost {
			seen[next] = route{from.parent, cost}
			open.Push(int64(cost+estimate(next))<<32|int64(^uint32(cost)), next)
		}
	}
	for key, state, ok := int64(^uint32(0)), start, true; ok; key, state, ok = open.Pop() {
		if from = (route{state, int(^uint32(key))}); goal(state) {
			return int64(from.cost), expanded, nil
		}
		if from.cost == seen[state].cost {
			expanded++
			moves(state, to)
		}
	}
	return 0, expanded, fmt.Errorf("no route from %v", start)
}

type openHeap[S any] struct{ entries openEntries[S] }

func (h *openHeap[S]) Push(key int64, state S) { heap.Push(&h.entries, openEntry[S]{key, state}) }

func (h *openHeap[S]) Pop() (key int64, state S, ok bool) {
	if len(h.entries) == 0 {
		return 0, state, false
	}
	e, ok := heap.Pop(&h.entries).(openEntry[S])
	return e.key, e.state, ok
}

type openEntry[S any] struct {
	key   int64
	state S
}

type openEntries[S any] []openEntry[S]

func (h openEntries[S]) Len() int           { return len(h) }
func (h openEntries[S]) Less(i, j int) bool { return h[i].key < h[j].key }
func (h openEntries[S]) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *openEntries[S]) Push(x any) {
	e, _ := x.(openEntry[S])
	*h = append(*h, e)
}

func (h *openEntries[S]) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
