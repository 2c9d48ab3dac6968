package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/kprio/kprio/linearize"
	"github.com/kprio/kprio/stress"
)

// checkReportPath fails before the work is done if path cannot be written. It
// leaves an existing file as it is.
func checkReportPath(path string) error {
	if path == "" {
		return nil
	}
	_, err := os.Lstat(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return fmt.Errorf("--report: %w", err)
	}
	if err = file.Close(); isNew {
		return os.Remove(path)
	}
	return err
}

func writeFile(path string, write func(io.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return cmp.Or(write(file), file.Close())
}

// saveProblem writes the history and picture of run's problem into a new folder
// under dir, and lists them in the problem.
func saveProblem(dir string, run stress.Run) error {
	problem := run.Check.Problem
	if problem.History.Places == 0 {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(dir, fmt.Sprintf("%s-%s-p%d-", run.Queue, run.Workload, run.Places))
	if err != nil {
		return err
	}
	history, picture := filepath.Join(dir, "history.jsonl"), filepath.Join(dir, "picture.html")
	if err := writeFile(history, func(w io.Writer) error { return linearize.Write(w, problem.History) }); err != nil {
		return err
	}
	problem.Files = append(problem.Files, history)
	if err := writeFile(picture, problem.Result.Visualize); err != nil {
		return err
	}
	problem.Files = append(problem.Files, picture)
	return nil
}
