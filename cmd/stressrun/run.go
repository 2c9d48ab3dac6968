package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/stress"
)

type runFlags struct {
	commonFlags
	baselines []string
	plan      stress.Plan // the flags that need no parsing
	report    string
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "stressrun",
		Short: "Check and time the queues",
		Long: `Check and time every combination of queue, workload, places and k.

Exit status: 0 all held, 1 a violation, 2 bad input, 3 undecided, not tested or interrupted.`,
		Example: `  stressrun
  stressrun --workload all --queue hybridk,structk --baseline all
  stressrun --places 1,2,4 --k 8,64,512,4096 --report report.html
  stressrun soak --duration 10m
  stressrun search --report search.html
  stressrun check history.jsonl`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unexpected argument %q: the subcommands are soak, search and check FILE, and lists take commas", args[0])
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			f.chooseSeed(cmd)
			return a.run(cmd.Context(), f)
		},
	}
	f.declare(cmd, a.queues, sweep(runtime.GOMAXPROCS(0)), string(stress.Hold))
	flags := cmd.Flags()
	flags.DurationVar(&f.plan.Duration, "duration", 500*time.Millisecond, "length of each timed run")
	flags.StringVar(&f.report, "report", "", "also write an HTML page with plots to this `file`")
	flags.StringSliceVar(&f.baselines, "baseline", []string{stress.Baselines()[0].Name}, "`names` from "+cli.Choices(stress.Baselines(), queueName))
	flags.IntVar(&f.plan.Items, "items", 0, "the workloads' n (default 1048576, fewer with many places)")
	flags.IntVar(&f.plan.Effort.Ops, "check-ops", 1<<18, "operations in each recorded run")
	flags.IntVar(&f.plan.Effort.Histories, "histories", 200, "short histories for porcupine in each run")
	return cmd
}

// sweep is 1, 2, 4, ... places up to the cores, and manyPlaces.
func sweep(cores int) []int {
	places := append(doublings(cores), manyPlaces)
	slices.Sort(places)
	return slices.Compact(places)
}

// doublings is 1, 2, 4, ... and at last the cores.
func doublings(cores int) (counts []int) {
	cores = min(cores, stress.MaxPlaces)
	for n := 1; n < cores; n *= 2 {
		counts = append(counts, n)
	}
	return append(counts, cores)
}

func (a *app) makePlan(f runFlags) (stress.Plan, error) {
	plan := f.plan
	plan.Latency = f.json || f.report != "" // the table does not show it
	c, err := f.parse(a.queues)
	if err != nil {
		return plan, err
	}
	plan.Queues, plan.Workloads, plan.Places, plan.Ks, plan.Seed = c.queues, c.workloads, c.places, c.ks, f.seed
	plan.Baselines, err = cli.Pick("baseline", f.baselines, stress.Baselines(), queueName)
	return plan, cmp.Or(err, plan.Validate())
}

func (a *app) run(ctx context.Context, f runFlags) error {
	plan, err := a.makePlan(f)
	if err != nil {
		return err
	}
	if err := cli.CheckReport(f.report); err != nil {
		return err
	}
	t := runColumns(plan).fitted()
	if !f.json {
		a.print("seed %d, %v for each timed run\n\n%s", plan.Seed, plan.Duration, t.heading())
	}
	progress := report.NewProgress(a.stderr, plan.Len())
	var saveErr error
	results, err := plan.Run(ctx, func(run stress.Run) { progress.Describe(run.String()) }, func(run stress.Run) {
		progress.Clear()
		if !f.json {
			a.print("%s", t.line(run))
		}
		if run.Check != nil {
			name := fmt.Sprintf("%s-%s-p%d", run.Queue, run.Workload, run.Places)
			saveErr = cmp.Or(saveErr, saveProblem(f.failures, name, run.Check.Problem))
		}
		progress.Add(1)
	})
	progress.Clear()
	a.status = exitStatus(results.Verdict)
	if f.json {
		err = cmp.Or(err, printJSON(a, results))
		a.warn("%s%s", wrapped(cautions(results)...), paragraphs(problems(plan, results)))
	} else {
		a.print("\n%s\n%s%s", wrapped(legend(results)...), paragraphs(problems(plan, results)), wrapped(conclusion(plan, results)))
	}
	if f.report != "" {
		err = cmp.Or(err, cli.WriteFile(f.report, page(plan, results).Write))
	}
	return cmp.Or(err, saveErr)
}

// problems describes each run that did not hold, and how to repeat it.
func problems(plan stress.Plan, results stress.Results) (all [][]string) {
	for _, run := range results.Runs {
		problem := run.Check.Problem
		if problem == nil {
			continue
		}
		command := fmt.Sprintf("stressrun --queue %s --workload %s%s --items %d --duration %v --check-ops %d --histories %d",
			run.Queue, run.Workload, settingFlags(run.Places, run.K), run.Items, plan.Duration, plan.Effort.Ops, plan.Effort.Histories)
		all = append(all, describe(checkedVerdict(run), run.String(), problem, command, plan.Seed))
	}
	return all
}

func conclusion(plan stress.Plan, results stress.Results) string {
	var verdicts []string
	var timed, recorded, proved int64
	var short stress.Short
	for _, run := range results.Runs {
		verdicts = append(verdicts, checkedVerdict(run))
		timed += run.Timing.Ops
		recorded += int64(run.Check.Ops)
		if run.Check.ProvedLegal {
			proved += int64(run.Check.Ops)
		}
		short.Histories += run.Check.Short.Histories
		short.Concurrent += run.Check.Short.Concurrent
	}
	text := tally(verdicts, "runs")
	if results.Interrupted {
		text = fmt.Sprintf("Interrupted after %d of %d lines. %s", len(results.Runs)+len(results.Baselines), plan.Len(), text)
	}
	return fmt.Sprintf("%s: %d operations timed, %d recorded (%d in runs proved legal), %d short histories (%d with overlaps).",
		text, timed, recorded, proved, short.Histories, short.Concurrent)
}
