// Sssp finds shortest paths in graph files, and repeats the evaluation of Wimmer et al., "Data
// Structures for Task-based Priority Scheduling". Its manual is docs/sssp.md.
//
// Usage:
//
//	sssp solve FILE --source NAME [flags]
//	sssp simulate [flags]
//	sssp experiment [FILE --source NAME] [flags]
package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
)

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run returns the exit status.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:                "sssp",
		Short:              "Find shortest paths in parallel, and count the work that each queue wastes",
		SilenceErrors:      true,
		SilenceUsage:       true,
		DisableSuggestions: true,
		CompletionOptions:  cobra.CompletionOptions{HiddenDefaultCmd: true},
	}
	root.AddCommand(solveCommand(), simulateCommand(), experimentCommand())
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if err := root.Execute(); err != nil {
		tell(root, err.Error())
		return 2
	}
	return 0
}

// tell prints one line to standard error.
func tell(cmd *cobra.Command, message string) {
	cmd.PrintErrln("sssp:", strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, message))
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
