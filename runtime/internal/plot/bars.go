package plot

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
)

// mostLabels is how many slanted labels fit along the bottom.
const mostLabels = 40

// Distribution draws the probabilities of some rows, at least one. sizes holds each
// row's sizes of the named predicates, rising. Rows are bars, but a table over
// two predicates that is too large to label becomes a grid of shades.
func Distribution(title string, names []string, sizes [][]int, probabilities []Value) []byte {
	axes := make([]string, len(names))
	for i, name := range names {
		axes[i] = plan.Column(name)
	}
	if len(names) == 2 && len(sizes) > mostLabels {
		return grid(title, axes, sizes, probabilities)
	}
	c := newCanvas(title, strings.Join(axes, ", "), "probability")
	y := linearScale(probabilities)
	c.yTicks(y.ticks)
	x, width := sizeRuler(sizes, 0, left, right)
	place := func(row int) float64 { return x.at(float64(sizes[row][0])) }
	ticks := x.wholeTicks()
	if len(names) > 1 {
		width = (right - left) / float64(len(sizes))
		place = func(row int) float64 { return left + (float64(row)+0.5)*width }
		ticks = nil
		for row := 0; row < len(sizes); row += (len(sizes) + mostLabels - 1) / mostLabels {
			ticks = append(ticks, tick{place(row), tuple(sizes[row])})
		}
	}
	for row, probability := range probabilities {
		c.box(place(row), max(0.8*width, 1), y.at(Value{}), y.at(probability), ink)
	}
	c.xTicks(ticks, len(names) > 1 && len(sizes) > 8)
	return c.finish()
}

func tuple(sizes []int) string {
	texts := make([]string, len(sizes))
	for i, size := range sizes {
		texts[i] = strconv.Itoa(size)
	}
	return strings.Join(texts, ", ")
}

// sizeRuler spans one column of sizes, and returns the pixels that each has
// to itself: more than a unit's where, say, all are even.
func sizeRuler(sizes [][]int, column int, start, end float64) (ruler, float64) {
	low, high, stride := sizes[0][column], sizes[0][column], 0
	for _, row := range sizes {
		low, high = min(low, row[column]), max(high, row[column])
		for gap := row[column] - sizes[0][column]; gap != 0; {
			stride, gap = gap, stride%gap
		}
	}
	step := max(math.Abs(float64(stride)), 1)
	r := ruler{float64(low) - 0.7*step, float64(high) + 0.7*step, start, end}
	return r, math.Abs(r.at(step) - r.at(0))
}

func grid(title string, axes []string, sizes [][]int, probabilities []Value) []byte {
	c := newCanvas(title, axes[0], axes[1])
	x, width := sizeRuler(sizes, 0, left, right)
	y, height := sizeRuler(sizes, 1, bottom, top)
	c.yTicks(y.wholeTicks())
	e := measure(probabilities)
	c.add(`<g shape-rendering="crispEdges">`)
	for row, probability := range probabilities {
		if strength := probability.over(e.greatest); math.Abs(strength) >= 1.0/255 {
			middle, half := y.at(float64(sizes[row][1])), max(height, 1)/2
			c.box(x.at(float64(sizes[row][0])), max(width, 1), middle-half, middle+half, shade(strength))
		}
	}
	// The key runs from 0, or from the negative peak, to the peak.
	const steps, keyLeft, keyWidth, keyTop = 20, 570.0, 160.0, bottom + 42
	low := 0.0
	if e.negative {
		low = -1
	}
	for i := range steps + 1 {
		c.box(keyLeft+keyWidth*float64(i)/steps, keyWidth/steps, keyTop, keyTop+12, shade(low+(1-low)*float64(i)/steps))
	}
	c.add("</g>")
	exponent := math.Floor(e.greatest)
	peak := math.Pow(10, e.greatest-exponent)
	c.label(keyLeft-12, keyTop+11, "end", 0, "probability")
	c.label(keyLeft, keyTop+30, "middle", 0, numeral(low*peak, exponent))
	c.label(keyLeft+keyWidth, keyTop+30, "middle", 0, numeral(peak, exponent))
	c.xTicks(x.wholeTicks(), false)
	return c.finish()
}

// shade runs from red at -1 through white to blue at 1.
func shade(strength float64) string {
	full := [3]float64{16, 64, 128}
	if strength < 0 {
		full = [3]float64{176, 32, 32}
	}
	colour := "#"
	for _, channel := range full {
		colour += fmt.Sprintf("%02x", int(math.Round(255+(channel-255)*math.Abs(strength))))
	}
	return colour
}
