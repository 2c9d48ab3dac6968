package graph_test

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/kprio/kprio/sssp/graph"
)

func TestAccepted(t *testing.T) {
	for _, c := range accepted {
		t.Run(c.name, func(t *testing.T) {
			g, err := graph.Read(strings.NewReader(c.text), c.file, c.opts)
			require.NoError(t, err)
			assert.Equal(t, c.want, describe(g))
			assert.Contains(t, strings.Join(g.Notes, "\n"), c.note)
		})
	}
}

func TestRefused(t *testing.T) {
	for _, c := range refused {
		t.Run(c.name, func(t *testing.T) {
			file := cmp.Or(c.file, "input")
			g, err := graph.Read(strings.NewReader(c.text), file, c.opts)
			require.Nil(t, g)
			assert.ErrorContains(t, err, c.want)
			if c.line > 0 {
				file = fmt.Sprintf("%s:%d", file, c.line)
			}
			assert.ErrorContains(t, err, file+": ")
		})
	}
}

func TestCleanFilesHaveNoNotes(t *testing.T) {
	for _, text := range []string{
		"p sp 2 1\na 1 2 3", "source,target\n1.0,2.0\n", "1 2 1\n2 3 1\n3 4 1\n4 5 1\n1 5 4\n",
		"from_stop_id,to_stop_id,direction_id,distance\nA,B,0,2\nB,A,1,8\n", "u,v,key,osmid,oneway,length\n1,2,0,9,False,5\n2,1,0,9,False,5\n",
		"from,to,weight\na,b,1\n", "# c\n1 2\n2 3\n", "a b 0.5\n", "1 2 5\n2 3 7\n3 1 2\n",
	} {
		g, err := graph.Read(strings.NewReader(text), "", opts{})
		require.NoError(t, err)
		assert.Empty(t, g.Notes, text)
	}
}

// Each way of saving a file gives the same graph.
func TestSavedOtherwise(t *testing.T) {
	ways := map[string]func(string) string{
		"gzip":             func(s string) string { return zipped(t, s) },
		"two gzip members": func(s string) string { return zipped(t, s[:5]) + zipped(t, s[5:]) },
		"gzip and padding": func(s string) string { return zipped(t, s) + strings.Repeat("\x00", 5000) },
		"bom":              func(s string) string { return "\ufeff" + s },
		"crlf":             func(s string) string { return strings.ReplaceAll(s, "\n", "\r\n") },
		"cr":               func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"utf-16le":         func(s string) string { return encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), s) },
		"utf-16be, no bom": func(s string) string { return encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), s) },
		"utf-32le, gzip": func(s string) string {
			return zipped(t, encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), s))
		},
		"long comments": func(s string) string { return strings.Repeat("% "+strings.Repeat("x", 1000)+"\n", 70) + s },
	}
	for text, want := range map[string]string{
		"p sp 3 2\na 1 2 5\na 2 3 7\n":                numbered,
		mtx + "real general\n3 3 2\n1 2 5\n2 3 7\n":   numbered,
		"4 2 1\n2 5\n1 5 3 7\n2 7\n\n":                heavy + " 4",
		"to;from;weight\nZürich;Köln;0,5\nb;Köln;1\n": "Köln>Zürich:0.5 Köln>b:1",
	} {
		for way, save := range ways {
			g, err := graph.Read(iotest.HalfReader(strings.NewReader(save(text))), "", opts{})
			require.NoError(t, err, "%s: %q", way, text)
			assert.Equal(t, want, describe(g), way)
		}
	}
}

func TestEveryCutOfGzipIsRefused(t *testing.T) {
	whole := zipped(t, "1 2 5\n2 3 7\n3 4 11\n")
	for n := 2; n < len(whole); n++ {
		_, err := graph.Read(strings.NewReader(whole[:n]), "g.gz", opts{})
		assert.ErrorContains(t, err, "truncated", "at %d bytes", n)
	}
	damaged := []byte(whole)
	damaged[len(damaged)-6] ^= 1
	_, err := graph.Read(strings.NewReader(string(damaged)), "g.gz", opts{})
	assert.ErrorContains(t, err, "checksum")
}

// Files longer than the buffer reach the fast paths, and are judged by a part of them.
func TestLongFiles(t *testing.T) {
	g, err := graph.Grid(70, 70, 1)
	require.NoError(t, err)
	want := arcsOf(g)
	for _, f := range formats {
		t.Run(f.name, func(t *testing.T) {
			text := string(f.write(g))
			require.Greater(t, len(text), 64<<10)
			got, err := graph.Read(strings.NewReader(strings.ReplaceAll(text, "\n", "\r\n")), "", opts{})
			require.NoError(t, err)
			require.Equal(t, g.Nodes(), got.Nodes())
			original := make([]uint32, g.Nodes())
			named := map[string]uint32{}
			for u := range uint32(g.Nodes()) {
				named[f.node(u)] = u
			}
			for u := range original {
				original[u] = named[got.Name(uint32(u))]
			}
			count := map[[3]float64]int{}
			for _, a := range want {
				count[[3]float64{float64(a.from), float64(a.to), a.weight / f.divisor}]++
			}
			for _, a := range arcsOf(got) {
				count[[3]float64{float64(original[a.from]), float64(original[a.to]), a.weight}]--
			}
			for a, n := range count {
				if n != 0 {
					t.Fatalf("arc %v: %d missing", a, n)
				}
			}

			broken := errors.New("broken")
			_, err = graph.Read(io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken)), "g", opts{})
			assert.ErrorIs(t, err, broken)
			assert.ErrorContains(t, err, fmt.Sprintf("g:%d: ", strings.Count(text, "\n")+1))
		})
	}
}

func TestFaultsPastTheSample(t *testing.T) {
	top := strings.Repeat("100;200;1,250\n", 5000)
	for last, want := range map[string]string{
		"1;2;-1\n":        "g:5001: the weight -1 is negative",
		"1;2\n":           "g:5001: the weight is missing",
		"1;2;3;4\n":       "g:5001: 4 fields",
		"1;2;1,000,000\n": "g:1: the weight 1,250 may",
	} {
		_, err := graph.Read(strings.NewReader(top+last), "g", opts{})
		assert.ErrorContains(t, err, want)
	}
}

func TestTooManyColumns(t *testing.T) {
	_, err := graph.Read(strings.NewReader(strings.Repeat("a,", 5000)), "g", opts{})
	assert.ErrorContains(t, err, "g:1: more fields than the limit of 1000")
}

func TestLongRingMayBeMETISOrEdges(t *testing.T) {
	const n = 10_000
	var b strings.Builder
	fmt.Fprintln(&b, n, n)
	for u := range n {
		fmt.Fprintln(&b, (u+n-1)%n+1, (u+1)%n+1)
	}
	_, err := graph.Read(strings.NewReader(b.String()), "g", opts{})
	assert.ErrorContains(t, err, "--format")
}

func TestNodeFile(t *testing.T) {
	dir := t.TempDir()
	write := func(name, text string) string {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
		return filepath.Join(dir, name)
	}
	edges := write("g.e", "1 2 5\n2 3 7\n")
	write("g.v", "1\n2\n3\n9 red\n")
	g, err := graph.ReadFile(edges, opts{})
	require.NoError(t, err)
	assert.Equal(t, numbered+" 9", describe(g))

	g, err = graph.ReadFile(write("none.txt", ""), opts{NodeFile: write("names", "New York\nRio\n")})
	require.NoError(t, err)
	assert.Equal(t, "New York Rio", describe(g))

	_, err = graph.ReadFile(edges, opts{NodeFile: write("short", "1\n2\n")})
	assert.ErrorContains(t, err, `g.e:2: the node "3" is not in`)
	_, err = graph.ReadFile(edges, opts{NodeFile: filepath.Join(dir, "absent")})
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, err = graph.ReadFile(filepath.Join(dir, "absent"), opts{})
	assert.ErrorIs(t, err, fs.ErrNotExist)
}
