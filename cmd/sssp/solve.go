package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/internal/memory"
	"github.com/kprio/kprio/internal/queues"
	"github.com/kprio/kprio/sssp"
)

type solveFlags struct {
	input
	options             sssp.Options
	table               table
	targets             []string
	sequential, summary bool
}

func solveCommand() *cobra.Command {
	s := solveFlags{options: sssp.DefaultOptions()}
	cmd := &cobra.Command{
		Use:   "solve FILE --source NAME",
		Short: "Print the distance from the nearest source to every node",
		Long: `Print "node<TAB>distance" for every node, with "inf" where there is no path.
With --source more than once, each distance is from the nearest.

FILE is DIMACS, Matrix Market, METIS or an edge list, plain or gzip, or - for standard input.`,
		Example: "  sssp solve roads.gr.gz --source 1\n  sssp solve flights.csv --source ABE --target SFO",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("solve takes one FILE, or - for standard input, but was given %d", len(args))
			}
			s.path = args[0]
			return s.run(cmd)
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringArrayVar(&s.targets, "target", nil, "stop at the node of this `NAME`, and print only a shortest route to it")
	f.BoolVar(&s.table.parents, "parents", false, "add a column with the node before each on a shortest route")
	f.BoolVar(&s.table.csv, "csv", false, "print CSV with a header, safe for spreadsheets")
	f.BoolVar(&s.summary, "summary", false, "print counts and times as one JSON object instead")
	f.BoolVar(&s.summary, "json", false, "the same as --summary")
	f.IntVar(&s.options.Workers, "workers", s.options.Workers, "use up to `N` workers, as far as they pay")
	f.StringVar((*string)(&s.options.Queue), "queue", string(s.options.Queue), "the `QUEUE`: "+strings.Join(queues.Names(), ", "))
	f.IntVar(&s.options.K, "k", s.options.K, "relax the queue's order by `N`; 0 is strict; the default follows --workers")
	f.BoolVar(&s.options.Nearby, "nearby", s.options.Nearby, "relax nodes in batches; false runs the paper's algorithm on all the workers")
	f.BoolVar(&s.sequential, "sequential", false, "use sequential Dijkstra")
	f.AddFlagSet(s.flags())
	return cmd
}

// check refuses bad flags before the graph is loaded.
func (s *solveFlags) check(cmd *cobra.Command) error {
	if !cmd.Flags().Changed("k") {
		s.options.K = sssp.DefaultK(s.options.Workers)
	}
	if s.summary {
		if err := refuse(cmd, "has no meaning with --summary", "parents", "csv"); err != nil {
			return err
		}
	}
	switch {
	case len(s.targets) > 1:
		return fmt.Errorf("--target is given %d times, but a route has one", len(s.targets))
	case s.sequential:
		return refuse(cmd, "has no meaning with --sequential", "workers", "queue", "k", "nearby")
	case s.options.Workers == 0: // which the package takes for the default
		return fmt.Errorf("workers is 0, but must be from 1 to %d", kprio.MaxWorkers)
	}
	return s.options.Check()
}

func (s *solveFlags) run(cmd *cobra.Command) error {
	if err := s.check(cmd); err != nil {
		return err
	}
	start := time.Now()
	g, sources, err := s.load(cmd)
	if err != nil {
		return err
	}
	query := sssp.Query{Sources: sources}
	for _, name := range s.targets {
		target, err := s.lookup(g, "target", name)
		if err != nil {
			return err
		}
		query.Target = &target
	}
	loadTime := time.Since(start)

	start = time.Now()
	var result *sssp.Result
	if s.sequential {
		result, err = sssp.SearchSequential(cmd.Context(), g, query)
	} else {
		result, err = sssp.Search(cmd.Context(), g, query, s.options)
	}
	solveTime := time.Since(start)
	if err == nil && (s.table.parents || query.Target != nil) {
		err = memory.Check(min(8*int64(g.Nodes()), 132*int64(result.Reached))) // for the tree of routes
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.name(), err)
	}
	s.tellNotes(cmd, g)

	switch {
	case s.summary:
		out := summary{
			Version: 1, Nodes: g.Nodes(), Arcs: g.Arcs(),
			Reached: result.Reached, Relaxed: result.Relaxed, Wasted: result.Wasted(),
			LoadSeconds: loadTime.Seconds(), SolveSeconds: solveTime.Seconds(),
		}
		if query.Target != nil {
			out.Target = summarizeRoute(g, result, *query.Target)
		}
		return json.NewEncoder(cmd.OutOrStdout()).Encode(out)
	case query.Target != nil:
		route := result.Route(*query.Target)
		if route == nil {
			cli.Tell(cmd, fmt.Sprintf("no route from %s to %q", quoteAll(s.sources), s.targets[0]))
			route = []uint32{*query.Target}
		}
		return s.table.print(cmd.OutOrStdout(), g, result, slices.Values(route))
	default:
		return s.table.print(cmd.OutOrStdout(), g, result, func(yield func(uint32) bool) {
			for node := uint32(0); int(node) < g.Nodes() && yield(node); node++ {
			}
		})
	}
}

func quoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, " or ")
}
