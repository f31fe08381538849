package plot

import "fmt"

// Curve draws the values at the sizes from, from+1 and so on. The scale is
// logarithmic where their magnitudes span more than three powers of ten.
func Curve(title string, from int, values []Value) []byte {
	e := measure(values)
	logarithmic := e.greatest-e.least > 3
	y, name := linearScale(values), "value"
	if logarithmic {
		y, name = logScale(e), "value (logarithmic scale)"
	}
	margin := max(0.5, float64(len(values))/50)
	x := ruler{float64(from) - margin, float64(from+len(values)-1) + margin, left, right}
	c := newCanvas(title, "domain size n", name)
	c.yTicks(y.ticks)
	c.xTicks(x.wholeTicks(), false)

	// No line can cross 0 on a logarithmic scale, so there each sign has its own.
	var lines [3][]point
	for i, v := range values {
		line := 2
		if logarithmic {
			line = v.Sign + 1
		}
		lines[line] = append(lines[line], point{x.at(float64(from + i)), y.at(v)})
	}
	c.polyline(lines[0])
	c.polyline(lines[2])
	c.dots(lines[1], "white")
	for _, line := range [][]point{lines[0], lines[2]} {
		if len(line) <= 100 {
			c.dots(line, ink)
		}
	}
	return c.finish()
}

type point struct{ x, y float64 }

func (c *canvas) polyline(points []point) {
	if len(points) < 2 {
		return
	}
	var list []byte
	for _, p := range points {
		list = fmt.Appendf(list, " %.1f,%.1f", p.x, p.y)
	}
	c.add(`<polyline fill="none" stroke="%s" stroke-width="1.8" stroke-linejoin="round" points="%s"/>`, ink, list[1:])
}

func (c *canvas) dots(points []point, fill string) {
	for _, p := range points {
		c.add(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s" stroke="%s"/>`, p.x, p.y, fill, ink)
	}
}
