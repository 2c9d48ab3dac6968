package main

import (
	"fmt"

	"github.com/kprio/kprio/internal/report"
	"github.com/kprio/kprio/sssp/pareto"
)

// A browser is slow on a page with many more than these.
const mostDots, mostRows = 20_000, 500

// page plots each pair of costs, and lists the points.
func (f *front) page() report.Page {
	page := report.Page{Title: "Best trade-offs " + f.question(), Notes: []string{
		fmt.Sprintf("Points: %d. Each has the costs of a route, and no other point is better in one cost without being worse in another.", len(f.Points)),
		fmt.Sprintf("%s has %d nodes and %d arcs. The search expanded %d labels in %.3f s, with --workers %d.",
			f.flags.name(), f.nodes.Nodes(), f.nodes.Arcs(), f.Expanded, f.solveTime.Seconds(), f.flags.options.Workers),
	}}
	if tolerance := f.flags.query.Tolerance; tolerance > 0 {
		page.Notes = append(page.Notes, fmt.Sprintf("The tolerance is %v: the points shown come within that fraction of each point of the exact front.", tolerance))
	}
	if f.ended != nil {
		page.Notes = append(page.Notes, fmt.Sprintf("Incomplete: %v. Only the points that are certain are shown.", f.ended))
	} else if len(f.Points) == 0 {
		page.Notes = append(page.Notes, "There is no route.")
	}
	if len(f.Points) == 0 {
		return page
	}

	plots := report.Section{Heading: "The front"}
	if len(f.names) > 2 {
		plots.Notes = []string{"Each plot shows two of the costs. A point that looks beaten there is better in another cost."}
	}
	plotted := spread(&plots, f.Points, mostDots/(len(f.names)*(len(f.names)-1)/2))
	for x, across := range f.names {
		for y := x + 1; y < len(f.names); y++ {
			dots := report.Series{Scatter: true}
			for _, point := range plotted {
				dots.Points = append(dots.Points, report.Point{X: point.Costs[x].Float64(), Y: point.Costs[y].Float64()})
			}
			plots.Plots = append(plots.Plots, report.Plot{
				Title: f.names[y] + " against " + across, Series: []report.Series{dots},
				X: report.Axis{Label: across, Tight: true}, Y: report.Axis{Label: f.names[y], Tight: true},
			})
		}
	}

	list, table := report.Section{Heading: "The points"}, report.Table{Header: f.header()}
	for _, point := range spread(&list, f.Points, mostRows) {
		table.Rows = append(table.Rows, f.row(point))
	}
	list.Tables = []report.Table{table}
	page.Sections = []report.Section{plots, list}
	return page
}

// spread returns at most so many of the points, from the first to the last, and notes it if they are not all.
func spread(section *report.Section, points []pareto.Point, most int) (some []pareto.Point) {
	if len(points) <= most {
		return points
	}
	section.Notes = append(section.Notes, fmt.Sprintf("These are %d of the %d points, evenly spread. The command prints them all.", most, len(points)))
	for i := range int64(most) {
		some = append(some, points[i*int64(len(points)-1)/int64(most-1)])
	}
	return some
}
