package report

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// labels parses the plot's SVG and returns its texts.
func labels(t *testing.T, p Plot) (texts []string) {
	image, err := p.SVG()
	require.NoError(t, err)
	require.NotContains(t, string(image), "NaN")
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(image, &svg))
	return svg.Texts
}

func TestAxesCoverAwkwardData(t *testing.T) {
	for _, c := range []struct {
		scale Scale
		xs    []float64
		want  []string
	}{
		{Linear, nil, []string{"0"}},
		{Linear, []float64{0}, []string{"0.4"}},
		{Linear, []float64{-3, 0.3, math.NaN(), math.Inf(1)}, []string{"-3"}},
		{Linear, []float64{3e6}, []string{"500k", "1.5M"}},
		{Log2, []float64{2, 80}, []string{"2", "64", "128"}},
		{Log2, []float64{512}, []string{"512"}},
		{Log10, []float64{0, 0.5, 1e4, -1}, []string{"0", "1", "1000", "10k"}},
		{Log10, []float64{0}, []string{"0", "1"}},
		{Log10, []float64{1e-30, 1e30}, []string{"1e-30"}},
	} {
		series := Series{Name: "line"}
		for _, x := range c.xs {
			series.Points = append(series.Points, Point{x, 7})
		}
		p := Plot{X: Axis{Scale: c.scale}, Y: Axis{Ticks: []Tick{{7, "seven"}}}, Series: []Series{series}}
		assert.Subset(t, labels(t, p), append(c.want, "seven"), "%v", c.xs)
	}
}

func TestTextStaysText(t *testing.T) {
	const text = "<script>\"a\"&\x1b\t</script>"
	plot := Plot{Title: text, X: Axis{Label: text}, Series: []Series{{Name: text, Points: []Point{{1, 1}}}}}
	assert.Contains(t, labels(t, plot), `<script>"a"&\x1b\t</script>`)
	var page strings.Builder
	require.NoError(t, Page{Title: text, Notes: []string{text}, Sections: []Section{{
		Heading: text, Notes: []string{text}, Plots: []Plot{plot},
		Tables: []Table{{Caption: text, Header: []string{text, "n"}, Rows: [][]string{{text, "12"}}}},
	}}}.Write(&page))
	for _, banned := range []string{"<script", "\x1b", "<?xml", " src=", "<link"} {
		assert.NotContains(t, page.String(), banned)
	}
	assert.Contains(t, page.String(), "<svg")
	assert.Contains(t, page.String(), `<td class="number">12</td>`)
}

func TestALargeLegendStaysInsideThePlot(t *testing.T) {
	name := strings.Repeat("x", 80)
	image, err := Plot{Series: slices.Repeat([]Series{{Name: name, Points: []Point{{1, 1}}}}, 40)}.SVG()
	require.NoError(t, err)
	var svg struct {
		Width string `xml:"width,attr"`
		Texts []struct {
			X    float64 `xml:"x,attr"`
			Y    float64 `xml:"y,attr"` // negative above the bottom edge
			Text string  `xml:",chardata"`
		} `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(image, &svg))
	wide, err := strconv.ParseFloat(strings.TrimSuffix(svg.Width, "pt"), 64)
	require.NoError(t, err)
	last := svg.Texts[len(svg.Texts)-1]
	require.Equal(t, name, last.Text)
	assert.Less(t, last.X+80*9*0.592, wide, "an x of DejaVu Sans is 0.592 em wide")
	assert.Less(t, last.Y, -2.0)
}

func TestSave(t *testing.T) {
	plot, dir := Plot{Series: []Series{{Points: []Point{{1, 1}, {2, 4}}, Dashed: true}}}, t.TempDir()
	require.NoError(t, plot.Save(filepath.Join(dir, "a.png")))
	image, err := os.ReadFile(filepath.Join(dir, "a.png"))
	require.NoError(t, err)
	_, err = png.DecodeConfig(bytes.NewReader(image))
	assert.NoError(t, err)
	assert.NoError(t, plot.Save(filepath.Join(dir, "a.svg")))
	assert.ErrorContains(t, plot.Save(filepath.Join(dir, "a.gif")), ".svg or .png")
}

func TestProgressShowsOnlyOnATerminal(t *testing.T) {
	var piped, terminal bytes.Buffer
	for _, p := range []*Progress{NewProgress(&piped, 4), newBar(&terminal, 4, barColumns+7)} {
		p.Describe("sorting at length")
		p.Add(1)
		p.Clear()
	}
	assert.Empty(t, piped.String())
	assert.Contains(t, terminal.String(), "1/4")
	assert.Contains(t, terminal.String(), "sorting")
	assert.NotContains(t, terminal.String(), "length")
}

// The race detector is the judge here, since a bytes.Buffer has no lock.
func TestProgressIsSafeForConcurrentUse(t *testing.T) {
	var terminal bytes.Buffer
	p := newBar(&terminal, UnknownTotal, 80)
	var users sync.WaitGroup
	for _, use := range []func(){p.Clear, func() { p.Add(1) }, func() { p.Describe("labels") }} {
		users.Go(func() {
			for range 200 {
				use()
			}
		})
	}
	users.Wait()
	p.Describe("done")
	assert.Regexp(t, `\(200/-\).*done`, terminal.String())
}
