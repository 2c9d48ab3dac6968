package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/internal/verify/speedup"
)

type searchFlags struct {
	queues, workers []string
	plan            speedup.Plan // the flags that need no parsing
	json            bool
	report          string
}

func (a *app) searchCommand() *cobra.Command {
	var f searchFlags
	cmd := &cobra.Command{
		Use:   "search",
		Short: "Time a branch and bound on more and more cores",
		Long: `Solve a generated knapsack on one goroutine with pq, on Run with each queue, and on package search.
Check each answer against dynamic programming, and give each speed as a multiple of the first.

Exit status: 0 no answer was wrong, 1 one was, 2 bad input, 3 interrupted.`,
		Example: "  stressrun search\n  stressrun search --workers 1,8,80 --queue structk --report search.html",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			queues, queuesErr := cli.Pick("queue", f.queues, a.queues, queueName)
			for _, q := range queues {
				f.plan.Solvers = append(f.plan.Solvers, speedup.OnRun(q.Name))
			}
			f.plan.Solvers = append(f.plan.Solvers, speedup.Search)
			var workersErr error
			f.plan.Workers, workersErr = numbers("workers", f.workers)
			slices.Sort(f.plan.Workers)
			if err := cmp.Or(queuesErr, workersErr, f.plan.Validate(), cli.CheckReport(f.report)); err != nil {
				return err
			}
			return a.search(cmd.Context(), f)
		},
	}
	cores, flags := runtime.GOMAXPROCS(0), cmd.Flags()
	flags.SortFlags = false
	flags.StringSliceVar(&f.workers, "workers", words(doublings(cores)), "`numbers` of workers")
	flags.StringSliceVar(&f.queues, "queue", []string{"all"}, "`names` for Run, from "+cli.Choices(a.queues, queueName))
	flags.Int64Var(&f.plan.Nodes, "nodes", speedup.DefaultNodes(cores), "about how many nodes the search should take")
	flags.Uint64Var(&f.plan.Seed, "seed", 1, "seed of the first knapsack to try")
	flags.DurationVar(&f.plan.Limit, "limit", 10*time.Second, "cut off a run that takes longer")
	flags.BoolVar(&f.json, "json", false, "print one JSON object instead of the table")
	flags.StringVar(&f.report, "report", "", "also write an HTML page with plots to this `file`")
	return cmd
}

func (a *app) search(ctx context.Context, f searchFlags) error {
	if !f.json {
		a.print("%s", searchColumns.heading())
	}
	progress := report.NewProgress(a.stderr, f.plan.Len())
	progress.Describe("choosing a knapsack")
	results, err := f.plan.Run(ctx, func(run speedup.Run) {
		progress.Clear()
		if !f.json {
			a.print("%s", searchColumns.line(run))
		}
		progress.Describe("timing")
		progress.Add(1)
	})
	progress.Clear()
	if countOutcome(results, speedup.Wrong) > 0 {
		a.status = exitViolation
	} else if results.Interrupted {
		a.status = exitUndecided
	}
	if f.json {
		err = cmp.Or(err, printJSON(a, results))
	} else {
		a.print("\n%s", wrapped(searchNotes(results)...))
	}
	if f.report != "" {
		page := report.Page{Title: "stressrun search", Sections: []report.Section{searchSection(f.plan, results)}}
		err = cmp.Or(err, cli.WriteFile(f.report, page.Write))
	}
	return err
}

var searchColumns = columns[speedup.Run]{
	{"solver", -12, 0, func(r speedup.Run) string { return r.Solver }},
	{"workers", 7, 0, workersText},
	{"answer", -7, 0, func(r speedup.Run) string {
		if r.Outcome == speedup.Wrong {
			return "WRONG"
		}
		return string(r.Outcome)
	}},
	{"nodes", 10, 0, func(r speedup.Run) string { return strconv.FormatInt(r.Expanded, 10) }},
	{"seconds", 8, 0, func(r speedup.Run) string { return fmt.Sprintf("%.3f", r.Seconds) }},
	{"speed-up", 8, 0, func(r speedup.Run) string {
		if r.Outcome != speedup.Optimal {
			return "-"
		}
		return fmt.Sprintf("%.2fx", r.Speedup)
	}},
}

func workersText(r speedup.Run) string {
	if r.Oversubscribed {
		return fmt.Sprintf("%d*", r.Workers)
	}
	return strconv.Itoa(r.Workers)
}

func countOutcome(results speedup.Results, outcome speedup.Outcome) (n int) {
	for _, run := range results.Runs {
		if run.Outcome == outcome {
			n++
		}
	}
	return n
}

// searchNotes explains the table, and ends with the verdict.
func searchNotes(results speedup.Results) []string {
	notes := []string{"nodes: how many were expanded. speed-up: the time of pq, on one goroutine, over this time."}
	if slices.ContainsFunc(results.Runs, func(r speedup.Run) bool { return r.Oversubscribed }) {
		notes = append(notes, fmt.Sprintf("* more workers than cores (%d): the speed says nothing about a larger machine.", results.Cores))
	}
	if len(results.Runs) > 0 {
		notes = append(notes, fmt.Sprintf("The knapsack has %d items, seed %d and optimum %d. Cores: %d, %s.",
			results.Items, results.Seed, results.Optimum, results.Cores, results.Go))
	}
	verdict := fmt.Sprintf("%d of %d runs found the optimum", countOutcome(results, speedup.Optimal), len(results.Runs))
	if n := countOutcome(results, speedup.Wrong); n > 0 {
		verdict += fmt.Sprintf(", %d gave a WRONG answer", n)
	}
	if n := countOutcome(results, speedup.CutOff); n > 0 {
		verdict += fmt.Sprintf(", %d reached --limit", n)
	}
	if results.Interrupted {
		verdict = "Interrupted. " + verdict
	}
	return append(notes, verdict+".")
}

// searchSection plots the speed-up, and the extra work, of the runs that found the optimum.
func searchSection(plan speedup.Plan, results speedup.Results) report.Section {
	table, axis := report.Table{Header: searchColumns.titles()}, report.Axis{Label: "workers", Scale: report.Log2}
	for _, run := range results.Runs {
		table.Rows = append(table.Rows, searchColumns.cells(run))
		if tick := (report.Tick{Value: float64(run.Workers), Label: workersText(run)}); !slices.Contains(axis.Ticks, tick) {
			axis.Ticks = append(axis.Ticks, tick)
		}
	}
	section := report.Section{Heading: "Branch and bound", Notes: searchNotes(results), Tables: []report.Table{table}}
	if len(results.Runs) < 2 {
		return section
	}
	plot := func(title string, y report.Axis, value func(speedup.Run) float64) report.Plot {
		p := report.Plot{Title: title, X: axis, Y: y}
		for _, solver := range plan.Solvers {
			line := report.Series{Name: solver.Name, Markers: true}
			for _, run := range results.Runs {
				if run.Solver == solver.Name && run.Outcome == speedup.Optimal {
					line.Points = append(line.Points, report.Point{X: float64(run.Workers), Y: value(run)})
				}
			}
			p.Series = append(p.Series, line)
		}
		level := []report.Point{{X: 1, Y: 1}, {X: axis.Ticks[len(axis.Ticks)-1].Value, Y: 1}}
		p.Series = append(p.Series, report.Series{Name: speedup.Baseline.Name, Points: level, Dashed: true})
		return p
	}
	section.Plots = []report.Plot{
		plot("Speed-up over one goroutine on pq", report.Axis{Label: "speed-up", Scale: report.Log2},
			func(r speedup.Run) float64 { return r.Speedup }),
		plot("Nodes expanded, as a multiple of pq's", report.Axis{Label: "nodes"},
			func(r speedup.Run) float64 { return float64(r.Expanded) / float64(results.Runs[0].Expanded) }),
	}
	return section
}
