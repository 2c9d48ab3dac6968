package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/kprio/kprio/sssp/graph"
	"github.com/kprio/kprio/sssp/pareto"
)

// A front is the result of sssp pareto, with what it takes to print it.
type front struct {
	*pareto.Result
	ended error // why the search ended early, or nil

	flags               *paretoFlags
	nodes               *graph.Graph // for their names
	names               []string     // of the costs
	loadTime, solveTime time.Duration
}

// costNames calls each cost after its column, or else its file, or else its number.
func costNames(costs []*graph.Graph, paths []string) (names []string) {
	for i, cost := range costs {
		switch {
		case cost.WeightName != "":
			names = append(names, cost.WeightName)
		case len(paths) > 1:
			names = append(names, filepath.Base(paths[i]))
		default:
			names = append(names, fmt.Sprintf("cost %d", i+1))
		}
	}
	return names
}

func (f *front) question() string {
	text := fmt.Sprintf("from %q to %q", f.flags.sources[0], f.flags.targets[0])
	if f.flags.limits != "" {
		text += " within the limits " + f.flags.limits
	}
	return text
}

func (f *front) print(w io.Writer) error {
	out := bufio.NewWriterSize(w, 1<<16) // it keeps its first error for Flush
	switch p := f.flags; {
	case p.summary:
		return json.NewEncoder(w).Encode(frontSummary{
			Version: 1, Nodes: f.nodes.Nodes(), Arcs: f.nodes.Arcs(), Complete: f.ended == nil, Points: len(f.Points),
			Expanded: f.Expanded, LoadSeconds: f.loadTime.Seconds(), SolveSeconds: f.solveTime.Seconds(),
		})
	case p.json:
		return json.NewEncoder(w).Encode(f.document())
	case p.csv:
		printCSV(out, f.header())
		for _, point := range f.Points {
			printCSV(out, f.row(point))
		}
	default:
		for _, point := range f.Points {
			line := []byte(strings.Join(costTexts(point), "\t"))
			for _, node := range f.route(point) {
				line = f.nodes.AppendName(append(line, '\t'), node)
			}
			_, _ = out.Write(append(line, '\n'))
		}
	}
	return out.Flush()
}

func printCSV(out *bufio.Writer, cells []string) {
	var line []byte
	for _, cell := range cells {
		line = append(appendCell(line, cell), ',')
	}
	_, _ = out.Write(append(line[:len(line)-1], '\n'))
}

func costTexts(point pareto.Point) (texts []string) {
	for _, cost := range point.Costs {
		texts = append(texts, cost.String())
	}
	return texts
}

// route returns nil without --routes.
func (f *front) route(point pareto.Point) []uint32 {
	if !f.flags.routes {
		return nil
	}
	return point.Route()
}

func (f *front) header() []string {
	if !f.flags.routes {
		return f.names
	}
	return append(f.names[:len(f.names):len(f.names)], "route")
}

// row has the route in one cell: its names with spaces between, and quoted if they could be misread.
func (f *front) row(point pareto.Point) []string {
	var names []string
	for _, node := range f.route(point) {
		name := f.nodes.Name(node)
		if quoted := strconv.Quote(name); name == "" || strings.Contains(name, " ") || quoted != `"`+name+`"` {
			name = quoted
		}
		names = append(names, name)
	}
	if names == nil {
		return costTexts(point)
	}
	return append(costTexts(point), strings.Join(names, " "))
}

// A frontSummary is what pareto prints with --summary.
type frontSummary struct {
	Version      int     `json:"version"`
	Nodes        int     `json:"nodes"`
	Arcs         int     `json:"arcs"`
	Complete     bool    `json:"complete"`
	Points       int     `json:"points"`
	Expanded     int64   `json:"expanded"`
	LoadSeconds  float64 `json:"load_seconds"`
	SolveSeconds float64 `json:"solve_seconds"`
}

// A frontDocument is what pareto prints with --json.
type frontDocument struct {
	Version   int          `json:"version"`
	Source    string       `json:"source"`
	Target    string       `json:"target"`
	Costs     []string     `json:"costs"`
	Tolerance float64      `json:"tolerance"`
	Complete  bool         `json:"complete"`
	Points    []frontPoint `json:"points"`
}

type frontPoint struct {
	Costs []json.Number `json:"costs"`
	Route []string      `json:"route,omitempty"`
}

func (f *front) document() frontDocument {
	q := f.flags.query
	d := frontDocument{1, f.nodes.Name(q.Source), f.nodes.Name(q.Target), f.names, q.Tolerance, f.ended == nil, make([]frontPoint, len(f.Points))}
	for i, point := range f.Points {
		for _, text := range costTexts(point) {
			d.Points[i].Costs = append(d.Points[i].Costs, json.Number(text))
		}
		for _, node := range f.route(point) {
			d.Points[i].Route = append(d.Points[i].Route, f.nodes.Name(node))
		}
	}
	return d
}
