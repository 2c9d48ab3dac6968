package sssp

import (
	"context"
	"errors"

	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/sssp/graph"
)

// A Searcher answers queries on one graph, one at a time. It keeps its memory from each to the next, so a
// query's time and allocation follow the nodes that it touches, and not the size of the graph. That holds
// for [Result.Route] too. Goroutines that search at the same time need a Searcher each, and can share the graph.
type Searcher struct {
	graph   *graph.Graph
	opts    Options // filled
	solver  solver
	parents []uint32 // room for a dense tree, or nil in a Searcher for a single query
	last    *Result
}

// solver is a search, whatever its types.
type solver interface {
	solve(ctx context.Context, q Query, opts Options) (*Result, error)
	retire()
}

// NewSearcher returns a Searcher for g, which takes 8 or 12 bytes for each node. It fails if the options
// are invalid or that memory is not to be had, and panics if g is nil.
func NewSearcher(g *graph.Graph, opts Options) (*Searcher, error) {
	if g == nil {
		panic("sssp: g is nil")
	}
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if err := memory.Check(4 * int64(g.Nodes())); err != nil {
		return nil, err
	}
	s := &Searcher{graph: g, opts: opts.filled(), parents: make([]uint32, g.Nodes())}
	if err := s.prepare(true); err != nil {
		return nil, err
	}
	return s, nil
}

// Search answers a query as the function [Search] does. The result is valid until the next call, after which
// its Distance, Parent and Route panic; a slice that Route has returned stays valid. An error, such as the end
// of ctx, leaves the Searcher ready for another query.
func (s *Searcher) Search(ctx context.Context, q Query) (*Result, error) {
	if s.last != nil {
		s.last.paths, s.last = nil, nil
	}
	err := q.check(int64(s.graph.Nodes()))
	if err == nil && s.solver == nil {
		err = s.prepare(true)
	}
	if err != nil {
		return nil, err
	}
	s.last, err = s.solver.solve(ctx, q, s.opts)
	if errors.Is(err, errNarrow) {
		if err = s.prepare(false); err == nil {
			s.last, err = s.solver.solve(ctx, q, s.opts)
		}
	}
	return s.last, err
}

// prepare makes the solver, with narrow labels if they are asked for and the weights allow them.
func (s *Searcher) prepare(narrow bool) (err error) {
	s.solver = nil // so that its memory can be used again
	switch g := s.graph; {
	case g.Uint32 != nil && narrow:
		s.solver, err = newSearch[uint32, int32](g, g.Uint32, s.parents)
	case g.Uint32 != nil:
		s.solver, err = newSearch[uint32, uint64](g, g.Uint32, s.parents)
	case g.Uint64 != nil:
		s.solver, err = newSearch[uint64, uint64](g, g.Uint64, s.parents)
	case g.Float32 != nil:
		s.solver, err = newSearch[float32, uint64](g, g.Float32, s.parents)
	case g.Float64 != nil:
		s.solver, err = newSearch[float64, uint64](g, g.Float64, s.parents)
	}
	return err
}
