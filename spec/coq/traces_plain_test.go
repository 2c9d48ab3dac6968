//go:build !kprio_explore

package coq

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// The explorer needs its build tag, so the tests that replay its traces run in another process.
func TestTraces(t *testing.T) {
	t.Parallel()
	requireCoq(t)
	out, err := exec.CommandContext(t.Context(), "go", "test", "-tags", "kprio_explore", "-count", "1", "-v", "-run", "^TestTracesOf").CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "--- PASS: TestTracesOfStructK ")
	require.Contains(t, string(out), "--- PASS: TestTracesOfTheLog ")
	t.Logf("%s", out)
}
