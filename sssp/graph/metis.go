package graph

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/kprio/kprio/sssp/graph/internal/numeral"
	"github.com/kprio/kprio/sssp/graph/internal/text"
)

// metisHeader is the line "NODES EDGES [FMT [NCON]]". The three digits of FMT tell whether nodes have
// sizes, whether they have NCON weights, and whether edges have weights.
type metisHeader struct {
	declared
	width    int    // words of the header
	ignored  uint64 // numbers that start each line: the node's size and weights
	weighted bool
}

// fields returns how many numbers the header promises below it.
func (h metisHeader) fields() uint64 {
	if h.weighted {
		return h.nodes*h.ignored + 4*h.arcs
	}
	return h.nodes*h.ignored + 2*h.arcs
}

func (r *reader) readMETIS() ([]*Graph, error) {
	h, err := r.metisHeader()
	if err == nil {
		err = r.metisBody(h)
	}
	if err == nil {
		return r.build(int(h.nodes), names{base: 1}, false)
	} else if r.opts.Format == "" {
		err = fmt.Errorf("%w (read as METIS; --format changes that)", err)
	}
	return nil, err
}

func (r *reader) metisHeader() (h metisHeader, err error) {
	fields, _ := r.nextWords()
	if h.width = len(fields); h.width < 2 || h.width > 4 {
		return h, expected("NODES EDGES [FMT [NCON]]", fields)
	}
	if h.declared, err = r.declare(fields[0], fields[1], MaxArcs/2); err != nil || h.width == 2 {
		return h, err
	}
	if len(bytes.TrimLeft(fields[2], "0")) > 3 || len(bytes.Trim(fields[2], "01")) > 0 {
		return h, fmt.Errorf("FMT is %.20q, but must be up to three digits, each 0 or 1", fields[2])
	}
	format, _ := numeral.Whole(fields[2])
	sizes, nodeWeights := format/100, format/10%10
	if h.width == 4 {
		ncon, err := parseCount(fields[3], "weights for each node", 1<<16)
		if err != nil {
			return h, err
		}
		if ncon > 0 && nodeWeights == 0 {
			return h, fmt.Errorf("NCON is %d, but FMT %s gives nodes no weights", ncon, fields[2])
		}
		nodeWeights = max(nodeWeights, ncon)
	}
	h.ignored, h.weighted = sizes+nodeWeights, format%10 == 1
	return h, nil
}

// metisBody reads one line for each node. A blank line is a node without neighbours.
func (r *reader) metisBody(h metisHeader) error {
	var lineOf []int64
	for line, ok := r.lines.Next(); ok; line, ok = r.lines.Next() {
		line = bytes.TrimSpace(line)
		switch {
		case len(line) > 0 && (line[0] == '%' || line[0] == '#'):
		case uint64(len(lineOf)) < h.nodes:
			if err := r.metisNode(line, uint32(len(lineOf)), h); err != nil {
				return err
			}
			lineOf = push(lineOf, r.lines.Number)
		case len(line) > 0:
			return fmt.Errorf("more than the %d nodes that line %d promises; a blank line counts as a node", h.nodes, h.line)
		}
	}
	if uint64(len(lineOf))+1 == h.nodes && h.ignored == 0 && !r.lines.Unterminated && r.metisEdgesAddUp(h) {
		lineOf = push(lineOf, r.lines.Number) // a blank last line, without a line end
	}
	if uint64(len(lineOf)) < h.nodes {
		return fmt.Errorf("the file is truncated: it ends after %d of the %d nodes that line %d promises", len(lineOf), h.nodes, h.line)
	}
	if !r.metisEdgesAddUp(h) {
		return text.Errorf(h.line, "%d edges need %d neighbours, but the file lists %d; it is truncated, or the header is wrong", h.arcs, 2*h.arcs, r.arcs.len())
	}
	if u := r.arcs.firstAsymmetric(len(lineOf)); u >= 0 {
		return text.Errorf(lineOf[u], "an edge of node %d is not listed at both of its ends with one weight", u+1)
	}
	return nil
}

func (r *reader) metisNode(line []byte, u uint32, h metisHeader) error {
	var word []byte
	for range h.ignored {
		if word, line = cutWord(line); !numeral.Resembles(string(word)) {
			return fmt.Errorf("the header promises %d sizes and weights before a node's neighbours, but found %.40q", h.ignored, word)
		}
	}
	for len(line) > 0 && line[0] != '%' {
		id, n := numeral.Digits(line)
		if id-1 >= h.nodes || !endsWord(line, n) {
			word, _ = cutWord(line)
			_, err := h.node(word)
			return err
		}
		line = text.TrimBlanks(line[n:])
		w := unitWeight
		if h.weighted {
			if w, n = r.weights.Scan(line); n > 0 && endsWord(line, n) {
				line = text.TrimBlanks(line[n:])
			} else {
				var err error
				word, line = cutWord(line)
				if w, err = r.weights.Parse(word, r.lines.Number); err != nil {
					return fmt.Errorf("%w%s", err, r.truncationHint())
				}
			}
		}
		if r.arcs.len() == MaxArcs {
			return errTooManyArcs
		}
		r.arcs.add(u, uint32(id-1), w)
	}
	return nil
}

// metisEdgesAddUp allows for the ways in which writers count a self loop: as half an edge, as one, or not at all.
func (r *reader) metisEdgesAddUp(h metisHeader) bool {
	listed, promised := r.arcs.len(), 2*int64(h.arcs)
	if listed == promised {
		return true
	}
	var loops int64
	for _, a := range r.arcs.all() {
		if a.from == a.to {
			loops++
		}
	}
	return listed+loops == promised || listed-loops == promised
}

// firstAsymmetric returns the lowest node with an arc, to or from it, that has no twin the other way, or -1.
// An arc adds a hash of itself at its lower end, and its twin takes that away again.
func (l *arcList) firstAsymmetric(nodes int) int {
	balance := make([]uint64, nodes)
	for _, a := range l.all() {
		hash := scramble(scramble(uint64(max(a.from, a.to))) ^ a.weight)
		if a.from < a.to {
			balance[a.from] += hash
		} else if a.from > a.to {
			balance[a.to] -= hash
		}
	}
	return slices.IndexFunc(balance, func(sum uint64) bool { return sum != 0 })
}
