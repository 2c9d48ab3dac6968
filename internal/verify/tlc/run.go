package tlc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Runner starts TLC.
type Runner struct {
	Jar     string
	Specs   string // the folder of .tla files, which is only read
	Workers int
	// Brief tunes the JVM for a run of a few seconds, in which its optimizing
	// compiler would cost more than it gains.
	Brief bool
}

// Result is what a run that came to a verdict found.
type Result struct {
	Violated string // the property that failed, or empty
	States   int64  // distinct
	// Taken says how often each action was taken, if the model asked for coverage.
	Taken  map[string]int64
	CPU    time.Duration
	Output string
}

// Run checks a model in dir, an empty folder. It returns an error unless TLC
// either searched every state or found a violation.
func (r Runner) Run(ctx context.Context, c Config, dir string) (Result, error) {
	if err := r.stage(c, dir); err != nil {
		return Result{}, err
	}
	for attempt := 1; ; attempt++ {
		if result, err := r.check(ctx, c, dir); err == nil || attempt == 3 || !strings.Contains(result.Output, lostCounterexample) {
			return result, err
		}
	}
}

// lostCounterexample is in the output when TLC, as it does now and then, finds a temporal property violated and then
// fails to read its own files for the counterexample. That gives no verdict, so the run is repeated.
const lostCounterexample = "Read past end of file"

func (r Runner) check(ctx context.Context, c Config, dir string) (Result, error) {
	// TLC unpacks its standard modules into the temporary folder, so runs must not share one.
	args := []string{"-Xmx3g", "-Xss16m", "-XX:+UseParallelGC", "-Djava.io.tmpdir=" + dir, "-Duser.language=en", "-Duser.country=US"}
	if r.Brief {
		args = append(args, "-XX:TieredStopAtLevel=1")
	}
	args = append(args, "-cp", r.Jar, "tlc2.TLC", "-workers", strconv.Itoa(r.Workers), "-checkpoint", "0", "-lncheck", "final")
	if c.Coverage {
		args = append(args, "-coverage", "60")
	}
	java := exec.CommandContext(ctx, "java", append(args, rootModule)...)
	java.Dir = dir
	out, err := java.CombinedOutput()
	if ctx.Err() != nil {
		return Result{}, fmt.Errorf("TLC did not finish: %w\n%s", ctx.Err(), out)
	}
	if exit := new(exec.ExitError); err != nil && !errors.As(err, &exit) {
		return Result{}, err
	}
	result, err := parse(string(out), java.ProcessState.ExitCode(), c)
	result.CPU = java.ProcessState.UserTime() + java.ProcessState.SystemTime()
	return result, err
}

func (r Runner) stage(c Config, dir string) error {
	module, cfg := c.render()
	files := map[string][]byte{rootModule + ".tla": []byte(module), rootModule + ".cfg": []byte(cfg)}
	entries, err := os.ReadDir(r.Specs)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".tla" {
			if files[name], err = os.ReadFile(filepath.Join(r.Specs, name)); err != nil {
				return err
			}
		}
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// TLC's exit codes for a verdict. Any other is an error in the spec or the run.
const (
	exitHolds    = 0
	exitDeadlock = 11
	exitSafety   = 12
	exitLiveness = 13
)

const deadlock = "Deadlock"

var (
	statesLine   = regexp.MustCompile(`(?m)^\d+ states generated, (\d+) distinct states found`)
	violatedLine = regexp.MustCompile(`(?m)^Error: (?:Invariant|Action property|Temporal property) (\w+) (?:is|was) violated`)
	actionLine   = regexp.MustCompile(`(?m)^<(\w+) line [^>]*>: \d+:(\d+)`)
)

func parse(output string, exit int, c Config) (Result, error) {
	r := Result{Output: output, Taken: map[string]int64{}}
	if m := statesLine.FindStringSubmatch(output); m != nil {
		r.States, _ = strconv.ParseInt(m[1], 10, 64) // digits, by the pattern
	}
	for _, m := range actionLine.FindAllStringSubmatch(output, -1) {
		n, _ := strconv.ParseInt(m[2], 10, 64)
		r.Taken[m[1]] += n
	}
	named := violatedLine.FindStringSubmatch(output)
	switch {
	case exit == exitHolds && r.States > 0 && strings.Contains(output, "No error has been found"):
	case exit == exitDeadlock:
		r.Violated = deadlock
	case (exit == exitSafety || exit == exitLiveness) && named != nil:
		r.Violated = named[1]
	case exit == exitLiveness && strings.Contains(output, "Temporal properties were violated"):
		r.Violated = strings.Join(c.Properties, " or ") // TLC does not say which
	default:
		return r, fmt.Errorf("TLC exited with %d and no verdict:\n%s", exit, output)
	}
	return r, nil
}
