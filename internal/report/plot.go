// Package report draws line plots, writes self-contained HTML pages, and shows
// progress on a terminal.
package report

import (
	"bytes"
	"fmt"
	"image/color"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Plot is a line plot with its legend on the right.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one line, drawn through its points in order. Points that are not
// finite, or negative on a logarithmic axis, are left out.
type Series struct {
	Name    string // "" keeps it out of the legend
	Points  []Point
	Dashed  bool
	Markers bool // a series of one point always has them
	Scatter bool // small markers, and no line
	// Color picks colour and marker, from 1, so that series can share them within
	// and across plots. 0 goes by the series' position.
	Color int
}

// Point is a point of a Series.
type Point struct{ X, Y float64 }

// The sizes, in points. A plot grows past width and height to hold its legend.
const (
	width, height = 500, 290
	leastFigure   = 340 // wide
	legendTop     = 28
	// widestFont is how much wider than planned a viewer's fallback font may draw text.
	widestFont = 1.25
)

// The Okabe-Ito colours, which colour-blind readers can tell apart.
var colors = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0x44, 0x44, 0x44, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

var markers = []draw.GlyphDrawer{
	draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}, draw.SquareGlyph{},
}

// SVG returns the plot as an svg element, which is also a complete file.
func (p Plot) SVG() ([]byte, error) {
	image, err := p.render("svg")
	if err != nil {
		return nil, err
	}
	image = image[bytes.Index(image, []byte("<svg")):]
	// Arial and Helvetica have the metrics of the font that the layout assumed.
	return bytes.ReplaceAll(image, []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif")), nil
}

// Save writes the plot to path, which must end in .svg or .png.
func (p Plot) Save(path string) (err error) {
	var image []byte
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		image, err = p.SVG()
	case ".png":
		image, err = p.render("png")
	default:
		err = fmt.Errorf("%s: a plot's file must end in .svg or .png", path)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(path, image, 0o666)
}

func (p Plot) render(format string) ([]byte, error) {
	figure, legend := plot.New(), plot.NewLegend()
	figure.Title.Text, figure.Title.Padding = Printable(p.Title), 8
	legend.Top, legend.Left, legend.Padding = true, true, 3
	for style, size := range map[*draw.TextStyle]vg.Length{
		&figure.Title.TextStyle: 12, &figure.X.Label.TextStyle: 10, &figure.Y.Label.TextStyle: 10,
		&figure.X.Tick.Label: 9, &figure.Y.Tick.Label: 9, &legend.TextStyle: 9,
	} {
		style.Font.Variant, style.Font.Size = "Sans", size
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xe4}, color.Gray{0xe4}
	figure.Add(grid)

	var xs, ys []float64
	var legendWidth, legendHeight vg.Length
	for i, s := range p.Series {
		var points plotter.XYs
		for _, point := range s.Points {
			if p.X.shows(point.X) && p.Y.shows(point.Y) {
				points = append(points, plotter.XY(point))
				xs, ys = append(xs, point.X), append(ys, point.Y)
			}
		}
		if len(points) == 0 {
			continue
		}
		if s.Color > 0 {
			i = s.Color - 1
		}
		thumbnails, err := s.draw(figure, points, i)
		if err != nil {
			return nil, fmt.Errorf("plot %q: %w", p.Title, err)
		}
		if name := Printable(s.Name); name != "" {
			legend.Add(name, thumbnails...)
			legendWidth = max(legendWidth, widestFont*legend.TextStyle.Width(name)+legend.ThumbnailWidth+16)
			legendHeight += legend.TextStyle.Height(name) + legend.Padding + 2
		}
	}
	p.X.apply(&figure.X, xs)
	p.Y.apply(&figure.Y, ys)

	wide := max(width, leastFigure+legendWidth)
	canvas, err := draw.NewFormattedCanvas(wide, max(height, legendTop+legendHeight), format)
	if err != nil {
		return nil, err
	}
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	figure.Draw(draw.Crop(whole, 4, -legendWidth-6, 4, -4))
	legend.Draw(draw.Crop(whole, wide-legendWidth+6, 0, 0, -legendTop))
	var image bytes.Buffer
	_, err = canvas.WriteTo(&image)
	return image.Bytes(), err
}

// draw adds the series to figure and returns its legend entry.
func (s Series) draw(figure *plot.Plot, points plotter.XYs, style int) ([]plot.Thumbnailer, error) {
	line, dots, err := plotter.NewLinePoints(points)
	if err != nil {
		return nil, err
	}
	line.Color, line.Width = colors[style%len(colors)], 1.4
	if s.Dashed {
		line.Dashes = []vg.Length{5, 3}
	}
	dots.Color, dots.Shape, dots.Radius = line.Color, markers[style%len(markers)], 3
	if s.Scatter {
		dots.Radius = max(1.2, 3-vg.Length(len(points))/100)
		figure.Add(dots)
		return []plot.Thumbnailer{dots}, nil
	}
	figure.Add(line)
	if !s.Markers && len(points) > 1 {
		return []plot.Thumbnailer{line}, nil
	}
	figure.Add(dots)
	return []plot.Thumbnailer{line, dots}, nil
}
