package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/kprio/kprio/internal/cli"
	"github.com/kprio/kprio/sssp/graph"
)

// input is a graph file, its sources and how to read it.
type input struct {
	path    string
	sources []string
	options graph.Options
}

// flags returns the flags that set in.
func (in *input) flags() *pflag.FlagSet {
	f, o := pflag.NewFlagSet("input", pflag.ContinueOnError), &in.options
	f.SortFlags = false
	f.StringArrayVar(&in.sources, "source", nil, "start from the node of this `NAME`, as in the file")
	f.BoolVar(&o.Undirected, "undirected", false, "let each arc lead both ways")
	f.StringVar(&o.Format, "format", "", "the file's `FORMAT`: dimacs, mtx, metis or edges (default by content and name)")
	f.StringVar(&o.Encoding, "encoding", "", "the `CHARSET` of a file without a byte-order mark, such as windows-1250")
	f.IntVar(&o.SkipLines, "skip-lines", 0, "ignore the first `N` lines")
	f.StringVar(&o.Decimal, "decimal", "", "the decimal `MARK` of the weights: . or ,")
	f.StringVar(&o.Header, "header", "", "edge lists: whether the first row names the columns, `yes|no`")
	f.StringVar(&o.Columns, "columns", "", "edge lists: the columns `FROM,TO[,WEIGHT]`, by name or counted from 1")
	f.StringVar(&o.Delimiter, "delimiter", "", "edge lists: the `MARK` between fields, or tab, or space")
	f.StringVar(&o.Comments, "comments", "", "edge lists: the `MARKS` that start a comment line, or none (default #%)")
	f.StringVar(&o.IDs, "ids", "", "edge lists: whether 7 and 007 are two nodes or one, `text|number`")
	f.StringVar(&o.Direction, "direction", "", "edge lists: the `COLUMN` that says whether a row leads one way or both, or none")
	f.StringVar(&o.NodeFile, "node-file", "", "edge lists: a `FILE` that lists every node, one on each line")
	return f
}

// costFlags returns the flags of a command that reads several costs for each arc.
func (in *input) costFlags() *pflag.FlagSet {
	f := in.flags()
	f.StringVar(&in.options.Costs, "costs", "", "edge lists: the `COLUMNS` of the costs, such as minutes,toll, by name or counted from 1")
	f.Lookup("columns").Usage = "edge lists: the columns `FROM,TO`, by name or counted from 1"
	return f
}

// name is what messages call the file.
func (in *input) name() string {
	if in.path == "-" {
		return "standard input"
	}
	return in.path
}

var errNoSource = errors.New("--source is missing: name the node to start from")

// load reads the graph and finds its sources.
func (in *input) load(cmd *cobra.Command) (g *graph.Graph, sources []uint32, err error) {
	switch {
	case len(in.sources) == 0:
		return nil, nil, errNoSource
	case in.path == "-":
		g, err = graph.Read(cmd.InOrStdin(), in.name(), in.options)
	default:
		g, err = graph.ReadFile(in.path, in.options)
	}
	if err != nil {
		return nil, nil, withExample(cmd, err)
	}
	sources, err = in.findSources(g)
	return g, sources, err
}

// loadCosts is load for several costs. Messages go by the first of the paths.
func (in *input) loadCosts(cmd *cobra.Command, paths []string) (costs []*graph.Graph, sources []uint32, err error) {
	switch in.path = paths[0]; {
	case len(in.sources) == 0:
		return nil, nil, errNoSource
	case !slices.Contains(paths, "-"):
		costs, err = graph.ReadCostFiles(paths, in.options)
	case len(paths) == 1:
		costs, err = graph.ReadCosts(cmd.InOrStdin(), in.name(), in.options)
	default:
		err = errors.New("standard input cannot be one of several files")
	}
	if err != nil {
		return nil, nil, withExample(cmd, err)
	}
	sources, err = in.findSources(costs[0])
	return costs, sources, err
}

func (in *input) findSources(g *graph.Graph) (sources []uint32, err error) {
	sources = make([]uint32, len(in.sources))
	for i, name := range in.sources {
		if sources[i], err = in.lookup(g, "source", name); err != nil {
			return nil, err
		}
	}
	return sources, nil
}

// A remediable error is the reader's, for a file whose columns the user must name.
type remediable interface {
	error
	Remedy() (flag, value string)
}

// withExample adds a command to copy, if a flag would mend err: the user's own, with that flag.
func withExample(cmd *cobra.Command, err error) error {
	unclear, ok := errors.AsType[remediable](err)
	if !ok {
		return err
	}
	words := strings.Fields(cmd.CommandPath())
	for _, path := range cmd.Flags().Args() {
		if path != "-" && strings.HasPrefix(path, "-") {
			path = "./" + path
		}
		words = append(words, path)
	}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, ok := f.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			switch f.NoOptDefVal { // what the flag means without a value
			case "":
				words = append(words, "--"+f.Name, value)
			case value:
				words = append(words, "--"+f.Name)
			default:
				words = append(words, "--"+f.Name+"="+value)
			}
		}
	})
	flag, value := unclear.Remedy()
	words = append(words, flag, value)
	for i, word := range words {
		if !plainWord.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return fmt.Errorf("%w; for example: %s", err, strings.Join(words, " "))
}

// plainWord matches what a shell takes as it is.
var plainWord = regexp.MustCompile(`^[\pL\pN_,./:=+@-]+$`)

// lookup finds the node that a flag names.
func (in *input) lookup(g *graph.Graph, flag, name string) (uint32, error) {
	if node, ok := g.Lookup(name); ok {
		return node, nil
	}
	hint := "the graph has no nodes"
	if n := g.Nodes(); n > 0 {
		hint = fmt.Sprintf("the first of the %d nodes is %.40q and the last %.40q", n, g.Name(0), g.Name(uint32(n-1)))
	}
	if twin, ok := sameNumber(g, name); ok {
		hint = fmt.Sprintf("the file spells it %q; use --%s %[1]s", twin, flag)
		if _, err := strconv.ParseUint(name, 10, 64); err == nil {
			hint += ", or --ids number"
		}
	}
	// What the reader assumed may be why the node is missing.
	hint = strings.Join(append([]string{hint}, g.Notes...), "; ")
	return 0, fmt.Errorf("%s: unknown %s %q: %s", in.name(), flag, name, hint)
}

// sameNumber finds a node that is the same number as name, such as 1.0 or 001 for 1.
func sameNumber(g *graph.Graph, name string) (twin string, ok bool) {
	want, err := strconv.ParseFloat(name, 64)
	for node := 0; err == nil && want < 1<<53 && node < g.Nodes(); node++ {
		twin = g.Name(uint32(node))
		if x, err := strconv.ParseFloat(twin, 64); err == nil && x == want {
			return twin, true
		}
	}
	return "", false
}

// tellNotes says how the file was read, where there was a choice.
func (in *input) tellNotes(cmd *cobra.Command, g *graph.Graph) {
	for _, note := range g.Notes {
		cli.Tell(cmd, in.name()+": note: "+note)
	}
}
