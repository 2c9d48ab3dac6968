// Command stressrun checks, times and soaks the queues, judges recorded histories, and times a search.
// See docs/stressrun.md.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/stress"
)

// The exit statuses.
const (
	exitHeld      = 0
	exitViolation = 1
	exitBadInput  = cli.ExitBadInput
	exitUndecided = cli.ExitInterrupted
)

func exitStatus(v stress.Verdict) int {
	return map[stress.Verdict]int{stress.Held: exitHeld, stress.Violated: exitViolation, stress.Undecided: exitUndecided}[v]
}

func main() {
	a := app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, queues: stress.Queues()}
	os.Exit(a.main(cli.Context(), os.Args[1:]))
}

// app is one invocation.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	queues         []stress.Queue // that --queue can name

	status   int
	writeErr error // the first on stdout
}

func (a *app) main(ctx context.Context, args []string) int {
	root := a.runCommand()
	root.AddCommand(a.checkCommand(), a.soakCommand(), a.searchCommand())
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.PersistentPostRunE = func(*cobra.Command, []string) error { return a.writeErr }
	// A failure to save must not hide a violation.
	if err := cli.Execute(ctx, root, args); err != nil && a.status != exitViolation {
		return exitBadInput
	}
	return a.status
}

func (a *app) print(format string, args ...any) {
	if a.writeErr == nil {
		_, a.writeErr = fmt.Fprintf(a.stdout, format, args...)
	}
}

func (a *app) warn(format string, args ...any) {
	_, _ = fmt.Fprintf(a.stderr, format, args...) // there is nowhere left to report it
}

func printJSON[T any](a *app, value T) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err == nil {
		a.print("%s\n", text)
	}
	return err
}
