//go:build !race && (amd64 || arm64)

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestFrontsThatDoNotFit(t *testing.T) {
	if args := os.Getenv(limitedArgs); args != "" {
		runLimited(t, args)
	}
	for _, costs := range []int{2, 3} {
		cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestFrontsThatDoNotFit$")
		cmd.Env = append(os.Environ(), limitedArgs+"=pareto - --source 1 --target 51 --workers 1 --summary", "GOMAXPROCS=2", "MALLOC_ARENA_MAX=1")
		cmd.Stdin = strings.NewReader(doublings(50, costs))
		out, _ := cmd.CombinedOutput() // the text tells the status
		assert.Regexp(t, `^\{.*"complete":false.*\}\nsssp: not enough memory: .* certain: [1-9]\d*\n$`, string(out), costs)
	}
}
