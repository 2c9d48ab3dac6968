package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/sssp/experiment"
)

// output is where simulate and experiment put their results.
type output struct {
	json        bool
	page, plots string

	bar *report.Progress
}

func (o *output) addFlags(cmd *cobra.Command) {
	f := cmd.Flags()
	f.BoolVar(&o.json, "json", false, "print JSON instead of a table")
	f.StringVar(&o.page, "report", "", "write a self-contained page with the plots to `FILE.html`")
	f.StringVar(&o.plots, "plots", "", "write each plot as an SVG file in `DIR`")
}

// check finds out before a long run whether its results can be written. It changes no file.
func (o *output) check(inputs ...string) error {
	if o.plots != "" {
		if err := checkFolder(o.plots); err != nil {
			return fmt.Errorf("--plots: %w", err)
		}
	}
	if o.page == "" {
		return nil
	}
	existing, err := os.Stat(o.page)
	isNew := errors.Is(err, fs.ErrNotExist)
	for _, path := range inputs {
		if in, err := os.Stat(path); err == nil && os.SameFile(in, existing) {
			return fmt.Errorf("--report would overwrite the input %s", path)
		}
	}
	f, err := os.OpenFile(o.page, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	if err = f.Close(); isNew {
		err = cmp.Or(err, os.Remove(o.page))
	}
	return err
}

// checkFolder returns an error unless a file can be made in dir, or in the nearest folder above it
// that exists.
func checkFolder(dir string) error {
	f, err := os.CreateTemp(dir, ".sssp")
	if above := filepath.Dir(dir); errors.Is(err, fs.ErrNotExist) && above != dir {
		return checkFolder(above)
	}
	if err != nil {
		return fmt.Errorf("cannot write in %s: %w", dir, errors.Unwrap(err))
	}
	return cmp.Or(f.Close(), os.Remove(f.Name()))
}

// progress returns a callback that shows a bar, for work that is done a step at a time.
func (o *output) progress(cmd *cobra.Command) func(done, total int) {
	return func(_, total int) {
		if o.bar == nil {
			o.bar = report.NewProgress(cmd.ErrOrStderr(), total)
		}
		o.bar.Add(1)
	}
}

func (o *output) endProgress() {
	if o.bar != nil {
		o.bar.Clear()
	}
}

// writeResults writes the files first, so that a failure leaves standard output empty.
func writeResults[T any](cmd *cobra.Command, o *output, results T, r *experiment.Report) error {
	if o.page != "" {
		var page bytes.Buffer
		if err := r.WriteHTML(&page); err != nil {
			return err
		}
		if err := os.WriteFile(o.page, page.Bytes(), 0o666); err != nil {
			return err
		}
	}
	if o.plots != "" {
		if err := r.SavePlots(o.plots); err != nil {
			return err
		}
	}
	if o.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(results)
	}
	return r.WriteText(cmd.OutOrStdout())
}
