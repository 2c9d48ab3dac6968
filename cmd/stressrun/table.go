package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kprio/kprio/stress"
)

// table lays out runs. Its widths are fixed, so that each line can be printed as
// soon as its run ends.
type table []column

type column struct {
	title   string
	width   int  // negative to align left
	checked bool // a baseline has nothing to show here
	cell    func(stress.Run) string
}

func newTable(plan stress.Plan) table {
	t := table{
		{"workload", -10, false, func(r stress.Run) string { return string(r.Workload) }},
		{"places", 6, false, placesText},
		{"items", 8, false, func(r stress.Run) string { return strconv.Itoa(r.Items) }},
		{"queue", -10, false, func(r stress.Run) string { return r.Queue }},
		{"k", len(strconv.Itoa(slices.Max(plan.Ks))), false, func(r stress.Run) string { return optional(r.K, "-") }},
		{"verdict", -9, false, func(r stress.Run) string {
			if r.Check == nil {
				return "baseline"
			}
			return verdictText(r.Check.Verdict)
		}},
		{"rank mean", 9, true, func(r stress.Run) string { return fmt.Sprintf("%.1f", r.Check.RankError.Mean) }},
		{"p99", 6, true, func(r stress.Run) string { return strconv.Itoa(r.Check.RankError.P99) }},
		{"max", 6, true, func(r stress.Run) string { return strconv.Itoa(r.Check.RankError.Max) }},
		{"bound", 7, true, func(r stress.Run) string { return optional(r.Bound, "none") }},
		{"overlap", 7, true, overlapText},
		{"Mops/s", 7, false, func(r stress.Run) string { return fmt.Sprintf("%.2f", r.Mops) }},
	}
	for _, baseline := range plan.Baselines {
		title := "vs " + baseline.Name
		t = append(t, column{title, len(title), true, func(r stress.Run) string { return fmt.Sprintf("%.2fx", r.Speedup[baseline.Name]) }})
	}
	return t
}

func (t table) titles() (titles []string) {
	for _, c := range t {
		titles = append(titles, c.title)
	}
	return titles
}

func (t table) cells(run stress.Run) []string {
	cells := make([]string, len(t))
	for i, c := range t {
		if cells[i] = "-"; run.Check != nil || !c.checked {
			cells[i] = c.cell(run)
		}
	}
	return cells
}

func (t table) heading() string            { return t.align(t.titles()) }
func (t table) line(run stress.Run) string { return t.align(t.cells(run)) }

func (t table) align(cells []string) string {
	for i, c := range t {
		cells[i] = fmt.Sprintf("%*s", c.width, cells[i])
	}
	return strings.Join(cells, "  ") + "\n"
}

func placesText(r stress.Run) string {
	if r.Oversubscribed {
		return fmt.Sprintf("%d*", r.Places)
	}
	return strconv.Itoa(r.Places)
}

func verdictText(v stress.Verdict) string {
	if v == stress.Held {
		return string(v)
	}
	return strings.ToUpper(string(v))
}

// overlapText never rounds a little concurrency down to none.
func overlapText(r stress.Run) string {
	percent := 100 * float64(r.Check.Overlapped) / float64(max(1, r.Check.Ops))
	if percent > 0 && percent < 1 {
		return "<1%"
	}
	return fmt.Sprintf("%.0f%%", percent)
}

func optional(n *int, absent string) string {
	if n == nil {
		return absent
	}
	return strconv.Itoa(*n)
}

// legend explains the table.
func legend(results stress.Results) []string {
	lines := []string{
		"rank: how many smaller live items a pop certainly skipped in the recorded run. bound: the most that it may.",
		"overlap: the share of recorded operations that overlapped another; 0% means that the run had no concurrency.",
	}
	if slices.ContainsFunc(slices.Concat(results.Runs, results.Baselines), func(r stress.Run) bool { return r.Oversubscribed }) {
		lines = append(lines, fmt.Sprintf("* more places than cores (%d): the checks count, but the speed says nothing about a larger machine.", results.Cores))
	}
	return lines
}
