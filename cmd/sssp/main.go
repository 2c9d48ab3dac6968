// Sssp finds shortest paths in graph files, and repeats the evaluation of Wimmer et al., "Data
// Structures for Task-based Priority Scheduling". Its manual is docs/sssp.md and docs/pareto.md.
//
// Usage:
//
//	sssp solve FILE --source NAME [flags]
//	sssp pareto FILE... --source NAME --target NAME [flags]
//	sssp simulate [flags]
//	sssp experiment [FILE --source NAME] [flags]
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/cli"
)

var errInterrupted = errors.New("interrupted")

func main() { os.Exit(run(cli.Context(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run returns the exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "sssp",
		Short: "Find shortest paths in parallel, and count the work that each queue wastes",
	}
	root.AddCommand(abandonable(solveCommand()), paretoCommand(), simulateCommand(), experimentCommand())
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	switch err := cli.Execute(ctx, root, args); {
	case errors.Is(err, errInterrupted):
		return cli.ExitInterrupted
	case err != nil:
		return cli.ExitBadInput
	}
	return 0
}

// abandonable lets Ctrl-C end cmd at once, for it has no partial results to keep.
func abandonable(cmd *cobra.Command) *cobra.Command {
	work := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return unfinished(cli.Await(cmd.Context(), func() error { return work(cmd, args) }))
	}
	return cmd
}

// unfinished words the error of work that left no results.
func unfinished(err error) error {
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%w before any result", errInterrupted)
	}
	return err
}

// refuse returns an error if any of the flags was given.
func refuse(cmd *cobra.Command, reason string, flags ...string) error {
	for _, flag := range flags {
		if cmd.Flags().Changed(flag) {
			return fmt.Errorf("--%s %s", flag, reason)
		}
	}
	return nil
}
