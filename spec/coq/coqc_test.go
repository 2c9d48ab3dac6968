package coq

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// requireCoq skips the test if there is no Coq, except in CI, where a skip would pass for a check.
// It also skips under -short, since the proofs take minutes.
func requireCoq(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("Coq is left out under -short")
	}
	if _, err := exec.LookPath("coqc"); err != nil {
		const advice = "install Coq 8.16 or later, on Debian or Ubuntu with `apt-get install coq`: "
		if os.Getenv("CI") == "true" {
			t.Fatal(advice, err)
		}
		t.Skip(advice, err)
	}
}

// library is a temporary folder of compiled files, which Coq knows as Kprio.
type library struct{ dir string }

// compile makes a library of the named files of this folder, in that order.
func compile(t *testing.T, files ...string) library {
	t.Helper()
	requireCoq(t)
	l := library{t.TempDir()}
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		_, err = l.add(t, file, string(source))
		require.NoError(t, err)
	}
	return l
}

// add compiles one more file, and returns what that prints.
func (l library) add(t *testing.T, file, source string) (string, error) {
	t.Helper()
	require.NoError(t, os.WriteFile(filepath.Join(l.dir, file), []byte(source), 0o644))
	ctx := t.Context()
	if deadline, ok := t.Deadline(); ok { // or a timeout would leave coqc running
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-time.Second))
		defer cancel()
	}
	coqc := exec.CommandContext(ctx, "coqc", "-noglob", "-w", "-deprecated", "-Q", ".", "Kprio", file)
	coqc.Dir = l.dir
	out, err := coqc.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("coqc %s: %w\n%s", file, err, out)
	}
	return string(out), nil
}

func listOf(words []string) string { return "[" + strings.Join(words, "; ") + "]" }

// written returns a Coq list of the elements.
func written[T any](elements []T, write func(T) string) string {
	words := make([]string, len(elements))
	for i, e := range elements {
		words[i] = write(e)
	}
	return listOf(words)
}
