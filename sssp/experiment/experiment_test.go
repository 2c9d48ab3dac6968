package experiment

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/sim"
)

func small() Config {
	return Config{
		Input: "<b>graphs</b>", Runs: 2, Queues: []string{"hybridk", "ws"},
		Workers: []int{2, 1}, Places: []int{1, 16, 16}, K: 8, Ks: []int{0},
		Graph: func(run int) (*graph.Graph, uint32, error) {
			g, err := graph.Gnp(200, 0.2, uint64(run))
			return g, 0, err
		},
	}
}

func TestRun(t *testing.T) {
	c, steps := small(), 0
	c.Progress = func(done, total int) {
		steps++
		assert.Equal(t, []int{steps, 22}, []int{done, total})
	}
	r, err := Run(t.Context(), c)
	require.NoError(t, err)
	assert.Equal(t, 22, steps)
	assert.Equal(t, 200.0, r.Reached)

	var settings []Setting
	for _, p := range r.Points {
		settings = append(settings, p.Setting)
		assert.Equal(t, p.Simulated, p.Phases > 0, "%+v", p)
		if p.Simulated {
			assert.Zero(t, p.Seconds, "a simulation has no time")
		}
		if p.Places == 1 {
			assert.Equal(t, r.Reached, p.Relaxed, "%+v", p)
		} else if p.Simulated {
			assert.Greater(t, p.Relaxed, r.Reached, "%+v", p)
		}
	}
	assert.Equal(t, []Setting{
		{Sequential, 1, 0, false},
		{"hybridk", 1, 8, false}, {"hybridk", 2, 0, false}, {"hybridk", 2, 8, false}, {"ws", 1, 0, false}, {"ws", 2, 0, false},
		{"hybridk", 1, 8, true}, {"hybridk", 16, 0, true}, {"hybridk", 16, 8, true}, {"ws", 1, 0, true}, {"ws", 16, 0, true},
	}, settings)
}

func TestWrongAnswersAreCaught(t *testing.T) {
	right, err := newTrial(small(), 0)
	require.NoError(t, err)
	wrong := right
	wrong.graph, err = graph.Gnp(200, 0, 1)
	require.NoError(t, err)
	for _, simulated := range []bool{false, true} {
		p := Point{Setting: newSetting("ws", 2, 0, simulated)}
		assert.NoError(t, right.addTo(t.Context(), &p))
		assert.ErrorContains(t, wrong.addTo(t.Context(), &p), "but sequential Dijkstra")
	}
}

func TestRunStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Run(ctx, small())
	assert.ErrorIs(t, err, context.Canceled)

	c, failure := small(), errors.New("no such graph")
	c.Graph = func(int) (*graph.Graph, uint32, error) { return nil, 0, failure }
	_, err = Run(t.Context(), c)
	assert.ErrorIs(t, err, failure)
}

func pointsOf(t *testing.T, r *Report, file, series string) []report.Point {
	t.Helper()
	all := r.files[file].Series
	at := slices.IndexFunc(all, func(s report.Series) bool { return s.Name == series })
	require.GreaterOrEqual(t, at, 0, "%s has no series %s", file, series)
	return all[at].Points
}

func TestExperimentReport(t *testing.T) {
	result := &Result{Config: small(), Cores: 1, Reached: 200}
	for i, s := range result.Config.settings() {
		result.Points = append(result.Points, Point{Setting: s, Relaxed: float64(200 + i), Seconds: float64(i)})
	}
	r := result.Report()
	assert.Equal(t, []string{
		"sssp-measured-relaxed-k", "sssp-measured-relaxed-p", "sssp-measured-time-k", "sssp-measured-time-p",
		"sssp-simulated-relaxed-k", "sssp-simulated-relaxed-p",
	}, slices.Sorted(maps.Keys(r.files)))
	assert.Equal(t, []report.Point{{X: 1, Y: 1000}, {X: 2, Y: 3000}}, pointsOf(t, r, "sssp-measured-time-p", "hybridk"))
	assert.Equal(t, []report.Point{{X: 0, Y: 207}, {X: 8, Y: 208}}, pointsOf(t, r, "sssp-simulated-relaxed-k", "hybridk"))
	assert.Equal(t, []report.Point{{X: 0, Y: 210}, {X: 8, Y: 210}}, pointsOf(t, r, "sssp-simulated-relaxed-k", "ws"))

	var page strings.Builder
	require.NoError(t, r.WriteHTML(&page))
	assert.Equal(t, 6, strings.Count(page.String(), "<svg"))
	assert.Contains(t, page.String(), "&lt;b&gt;graphs")
	assert.Contains(t, page.String(), "measured, oversubscribed")
}

func TestSimulationReport(t *testing.T) {
	r := SimulationReport([]sim.Result{{Rho: 4, Relaxed: 9, Reached: 8, Phases: 2, ByPhase: []sim.Phase{
		{Relaxed: 1, Settled: 1, Bound: 1, SimplifiedBound: 1},
		{Relaxed: 8, Settled: 7, HStar: 0.5, Bound: 6, SimplifiedBound: 5},
	}}})
	assert.Equal(t, []report.Point{{X: 1, Y: 1}, {X: 2, Y: 7}}, pointsOf(t, r, "sssp-settled", "rho = 4"))
	assert.Equal(t, []report.Point{{X: 2, Y: 0.5}}, pointsOf(t, r, "sssp-h-star", "rho = 4"))
	assert.Equal(t, []report.Point{{X: 1, Y: 1}, {X: 2, Y: 6}}, pointsOf(t, r, "sssp-bound-rho-4", "lower bound"))

	var text strings.Builder
	require.NoError(t, r.WriteText(&text))
	assert.Equal(t, []string{"4", "9.0", "2.0", "1.0", "2.0", "3.0"}, strings.Fields(strings.Split(text.String(), "\n")[1]))
}
