// Command stressrun checks and times the queues, and judges recorded histories.
// See docs/stressrun.md.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/stress"
)

// The exit statuses.
const (
	exitHeld = iota
	exitViolation
	exitBadInput
	exitUndecided
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills
	a := app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr, queues: stress.Queues()}
	os.Exit(a.main(ctx, os.Args[1:]))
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
	root.AddCommand(a.checkCommand())
	root.SilenceErrors, root.SilenceUsage = true, true
	root.CompletionOptions.DisableDefaultCmd = true
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		err = a.writeErr
	}
	if err != nil {
		a.warn("stressrun: %s\n", report.Printable(err.Error()))
		if a.status != exitViolation { // which a failure to save must not hide
			return exitBadInput
		}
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
