package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio"
	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/sssp/pareto"
)

type paretoFlags struct {
	input
	query                      pareto.Query
	options                    pareto.Options
	targets                    []string
	limits, page               string
	timeout                    time.Duration
	routes, csv, json, summary bool
}

func paretoCommand() *cobra.Command {
	var p paretoFlags
	cmd := &cobra.Command{
		Use:   "pareto FILE... --source NAME --target NAME",
		Short: "Print every best trade-off between several costs",
		Long: `Print the Pareto front between two nodes: the costs of each route that no other beats in one cost
without losing in another. Each row has 2 to 8 costs, with tabs between, and the rows ascend.

The costs are the numbers on each arc line of a DIMACS file, or one DIMACS file each, or the columns
of an edge list that --costs names. A FILE may be gzip, and a single one may be - for standard input.

A search that ends early prints the points that are already certain, and its exit status is not 0.`,
		Example: "  sssp pareto distance.gr.gz time.gr.gz --source 1 --target 500\n" +
			"  sssp pareto trips.csv --costs minutes,toll --source Bonn --target Ulm --max 300,inf --routes",
		RunE: p.run,
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringArrayVar(&p.targets, "target", nil, "end at the node of this `NAME`")
	f.StringVar(&p.limits, "max", "", "leave out routes that exceed these `LIMITS`, one for each cost, such as 300,inf")
	f.Float64Var(&p.query.Tolerance, "tolerance", 0, "find fewer points, that come within a factor of 1+`X` of all the others")
	f.BoolVar(&p.routes, "routes", false, "add the nodes of a route to each point")
	f.BoolVar(&p.csv, "csv", false, "print CSV with a header, safe for spreadsheets")
	f.BoolVar(&p.json, "json", false, "print the front as one JSON object")
	f.BoolVar(&p.summary, "summary", false, "print counts and times as one JSON object instead")
	f.StringVar(&p.page, "report", "", "write a self-contained page with a plot of the front to `FILE.html`")
	f.IntVar(&p.options.Workers, "workers", min(runtime.GOMAXPROCS(0), kprio.MaxWorkers), "search on `N` cores")
	f.Int64Var(&p.options.MaxLabels, "max-labels", pareto.MaxLabels, "stop after extending about `N` partial routes")
	f.DurationVar(&p.timeout, "timeout", 0, "stop the search after this `TIME`, such as 30s")
	f.AddFlagSet(p.costFlags())
	return cmd
}

// check refuses bad flags before the graph is loaded.
func (p *paretoFlags) check(paths []string) error {
	switch {
	case len(paths) == 0:
		return errors.New("pareto takes a FILE, one FILE for each cost, or - for standard input, but was given none")
	case len(p.targets) == 0:
		return errors.New("--target is missing: name the node to end at")
	case len(p.sources) > 1 || len(p.targets) > 1:
		return errors.New("--source or --target is given more than once, but a front has one of each")
	case p.csv && (p.json || p.summary):
		return errors.New("--csv has no meaning with --json or --summary")
	case p.routes && p.summary && p.page == "":
		return errors.New("--routes has no meaning with --summary")
	case p.options.Workers < 1 || p.options.Workers > kprio.MaxWorkers:
		return fmt.Errorf("workers is %d, but must be from 1 to %d", p.options.Workers, kprio.MaxWorkers)
	case p.options.MaxLabels < 1:
		return fmt.Errorf("--max-labels is %d, but must be at least 1", p.options.MaxLabels)
	case p.timeout < 0:
		return fmt.Errorf("--timeout is %v, but must not be negative", p.timeout)
	case !(p.query.Tolerance >= 0) || math.IsInf(p.query.Tolerance, 0):
		return fmt.Errorf("--tolerance is %v, but must be finite and 0 or more", p.query.Tolerance)
	}
	if p.limits != "" {
		for word := range strings.SplitSeq(p.limits, ",") {
			limit, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
			if err != nil || !(limit >= 0) {
				return fmt.Errorf("--max has %.40q, but each limit must be a number from 0 up, or inf", word)
			}
			p.query.Max = append(p.query.Max, limit)
		}
	}
	return cli.CheckReport(p.page, append([]string{p.input.options.NodeFile}, paths...)...)
}

func (p *paretoFlags) run(cmd *cobra.Command, paths []string) error {
	if err := p.check(paths); err != nil {
		return err
	}
	f := front{flags: p}
	var g *pareto.Graph
	start := time.Now()
	if err := cli.Await(cmd.Context(), func() (err error) { g, err = f.load(cmd, paths); return err }); err != nil {
		return unfinished(err)
	}
	f.loadTime, start = time.Since(start), time.Now()
	if f.Result, f.ended = p.search(cmd, g); f.Result == nil {
		return f.ended
	}
	f.solveTime = time.Since(start)

	if f.ended == nil {
		p.tellNotes(cmd, f.nodes)
	}
	if p.page != "" { // first, so that a failure leaves standard output empty
		if err := cli.WriteFile(p.page, f.page().Write); err != nil {
			return err
		}
	}
	if err := f.print(cmd.OutOrStdout()); err != nil {
		return err
	}
	switch {
	case f.ended != nil:
		return fmt.Errorf("%w; the output has only the points that are certain: %d", f.ended, len(f.Points))
	case len(f.Points) == 0:
		cli.Tell(cmd, "no route "+f.question())
	}
	return nil
}

// load reads the files, and completes the query.
func (f *front) load(cmd *cobra.Command, paths []string) (*pareto.Graph, error) {
	p := f.flags
	costs, sources, err := p.loadCosts(cmd, paths)
	if err != nil {
		return nil, err
	}
	if n := len(p.query.Max); n != 0 && n != len(costs) {
		return nil, fmt.Errorf("--max needs a limit for each of the %d costs, but has %d: write inf for none", len(costs), n)
	}
	f.nodes, f.names, p.query.Source = costs[0], costNames(costs, paths), sources[0]
	if p.query.Target, err = p.lookup(f.nodes, "target", p.targets[0]); err != nil {
		return nil, err
	}
	return pareto.NewGraph(costs...)
}

// search shows its progress on a terminal, and words the reason for an early end.
func (p *paretoFlags) search(cmd *cobra.Command, g *pareto.Graph) (*pareto.Result, error) {
	ctx := cmd.Context()
	if p.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, p.timeout, fmt.Errorf("the search took more than --timeout %v", p.timeout))
		defer cancel()
	}
	bar, shown := report.NewProgress(cmd.ErrOrStderr(), report.UnknownTotal), int64(0)
	defer bar.Clear()
	bar.Describe("labels expanded")
	p.options.Progress = func(expanded int64) {
		bar.Add(int(expanded - shown))
		shown = expanded
	}
	result, err := g.Search(ctx, p.query, p.options)
	switch {
	case err != nil && cmd.Context().Err() != nil:
		err = errInterrupted
	case errors.Is(err, pareto.ErrLabels) || errors.Is(err, pareto.ErrMemory):
		err = fmt.Errorf("%w (--tolerance or --max makes a front smaller)", err)
	}
	return result, err
}
