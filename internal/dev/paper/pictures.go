package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Series differ in shape as well as in colour. The colours are from Okabe and
// Ito's palette for colour-blind readers.
var series = []draw.GlyphStyle{
	{Color: color.RGBA{0xd5, 0x5e, 0x00, 0xff}, Radius: 2.8, Shape: draw.BoxGlyph{}},
	{Color: color.RGBA{0x00, 0x9e, 0x73, 0xff}, Radius: 3.2, Shape: draw.PyramidGlyph{}},
	{Color: color.RGBA{0x00, 0x72, 0xb2, 0xff}, Radius: 2.6, Shape: draw.CircleGlyph{}},
	{Color: color.RGBA{0xcc, 0x79, 0xa7, 0xff}, Radius: 3.2, Shape: draw.RingGlyph{}},
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding = sans(14), 8
	p.Legend.TextStyle.Font, p.Legend.Padding = sans(11), 3
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.Padding = sans(12), 5
		axis.Tick.Label.Font = sans(11)
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{0xd8}, color.Gray{0xd8}
	p.Add(grid)
	return p
}

func addSeries(p *plot.Plot, index int, name string, points plotter.XYs) error {
	line, marks, err := plotter.NewLinePoints(points)
	if err != nil {
		return err
	}
	marks.GlyphStyle = series[index]
	line.Color, line.Width = marks.Color, 1.5
	p.Add(line, marks)
	p.Legend.Add(name, line, marks)
	return nil
}

func curvesPanel(title string, curves []curve, limit time.Duration) (*plot.Plot, error) {
	p := newPanel(title, "domain size n", "wall time")
	for i, c := range curves {
		var points plotter.XYs
		for _, t := range c.timings {
			points = append(points, plotter.XY{X: float64(t.n), Y: t.wall.Seconds()})
		}
		if err := addSeries(p, i, fmt.Sprintf("%s, to n = %d", c.method, c.last().n), points); err != nil {
			return nil, err
		}
	}
	p.X.Min, p.X.Max = p.X.Min/1.1, p.X.Max*1.2
	p.Y.Min, p.Y.Max = min(p.Y.Min/3, limit.Seconds()/2, 1e-3), max(p.Y.Max, limit.Seconds())*2

	cutoff := plotter.NewFunction(func(float64) float64 { return limit.Seconds() })
	cutoff.Samples, cutoff.Color, cutoff.Dashes = 2, color.Gray{0x60}, []vg.Length{4, 3}
	p.Add(cutoff)
	p.Legend.Add("time limit", cutoff)
	p.Legend.YOffs = 4

	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	digits := []int{1, 2, 5}
	if p.X.Max > 1000*p.X.Min {
		digits = digits[:1] // more labels would touch
	}
	p.X.Tick.Marker = logTicks(func(n float64) string { return fmt.Sprintf("%.0f", n) }, digits...)
	p.Y.Tick.Marker = logTicks(func(seconds float64) string {
		if seconds < 1 {
			return fmt.Sprintf("%.3g ms", seconds*1000)
		}
		return fmt.Sprintf("%g s", seconds)
	}, 1)
	return p, nil
}

// logTicks marks each digit of each decade, and labels the given digits.
func logTicks(label func(float64) string, labelled ...int) plot.TickerFunc {
	return func(low, high float64) (ticks []plot.Tick) {
		for decade := int(math.Floor(math.Log10(low))); math.Pow10(decade) <= high; decade++ {
			for digit := 1; digit <= 9; digit++ {
				tick := plot.Tick{Value: float64(digit) * math.Pow10(decade)}
				if slices.Contains(labelled, digit) {
					tick.Label = label(tick.Value)
				}
				if low <= tick.Value && tick.Value <= high {
					ticks = append(ticks, tick)
				}
			}
		}
		return ticks
	}
}

// smokersPanel takes a distribution for each of smokersWeights.
func smokersPanel(title string, distributions []plotter.XYs) (*plot.Plot, error) {
	p := newPanel(title, fmt.Sprintf("smokers among %d people", smokersSize), "probability")
	for i, points := range distributions {
		if err := addSeries(p, i, "w = "+smokersWeights[i], points); err != nil {
			return nil, err
		}
	}
	var ticks plot.ConstantTicks
	for smokers := range smokersSize + 1 {
		ticks = append(ticks, plot.Tick{Value: float64(smokers), Label: strconv.Itoa(smokers)})
	}
	p.X.Tick.Marker = ticks
	// A distribution is symmetric, so neither of its ends passes one half.
	p.Y.Min, p.Y.Max = 0, 0.5
	p.Y.Tick.Marker = plot.ConstantTicks{{Value: 0, Label: "0"}, {Value: 0.1, Label: "0.1"}, {Value: 0.2, Label: "0.2"},
		{Value: 0.3, Label: "0.3"}, {Value: 0.4, Label: "0.4"}, {Value: 0.5, Label: "0.5"}}
	p.Legend.Top, p.Legend.XOffs, p.Legend.YOffs = true, -135, -6
	return p, nil
}

// writePicture draws panels side by side.
func (l lab) writePicture(name string, panels ...*plot.Plot) error {
	width := max(7*vg.Inch, 5.5*vg.Inch*vg.Length(len(panels)))
	image := vgimg.NewWith(vgimg.UseWH(width, 4.2*vg.Inch), vgimg.UseDPI(160))
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 20, PadTop: 8, PadBottom: 8, PadLeft: 8, PadRight: 14}
	for i, canvas := range plot.Align([][]*plot.Plot{panels}, tiles, draw.New(image))[0] {
		panels[i].Draw(canvas)
	}
	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	return l.write(name+".png", png.Bytes())
}
