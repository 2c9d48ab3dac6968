package queues

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestHotCallsInlineForUsers compiles a program that imports one public package
// and nothing else. Our own benchmarks import more, so they would not notice.
func TestHotCallsInlineForUsers(t *testing.T) {
	if longRun < 1_000_000 {
		t.Skip("a short run leaves this to the full-length one")
	}
	const module = "github.com/kprio/kprio"
	hotCall := regexp.MustCompile(`CALL\s+(sync/atomic\.\(\*(Uint\d+|Bool)\)|\S+/atomics\.\(\*word|\S+/seq\.bit)\S*`)
	for path, use := range map[string]string{
		"":               "Run",
		"/impl/centralk": "New",
		"/impl/hybridk":  "New",
		"/impl/structk":  "New",
		"/impl/ws":       "New",
	} {
		file := filepath.Join(t.TempDir(), "user.go")
		source := fmt.Sprintf("package user\nimport q %q\nvar Use = q.%s[float64, string]\n", module+path, use)
		require.NoError(t, os.WriteFile(file, []byte(source), 0o600))
		build := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-S", file)
		build.Env = append(os.Environ(), "GOARCH=amd64")
		assembly, err := build.CombinedOutput()
		require.NoError(t, err, "%s", assembly)
		require.Regexp(t, `\.Partition STEXT`, string(assembly), "the listing must hold the queue's code")
		assert.Empty(t, hotCall.FindAllString(string(assembly), 5), module+path)
	}
}
