// Package plot draws results as SVG.
package plot

import (
	"fmt"
	"math"
	"strings"
)

// The page, and the frame of the data within it, in pixels.
const (
	pageWidth, pageHeight = 800, 500
	left, right           = 120.0, 770.0
	top, bottom           = 56.0, 410.0

	ink = "#2a6fb0"
)

// signature starts every picture, and marks a file as ours to replace.
const signature = `<?xml version="1.0" encoding="UTF-8"?>` + "\n<!-- Drawn by c2gen. -->\n"

// A Value is a number of any size. Log10 is that of its magnitude, and is
// not used where Sign is 0.
type Value struct {
	Sign  int
	Log10 float64
}

// over returns v / 10^exponent.
func (v Value) over(exponent float64) float64 {
	if v.Sign == 0 {
		return 0
	}
	return float64(v.Sign) * math.Pow(10, v.Log10-exponent)
}

type canvas struct{ svg []byte }

func newCanvas(title, across, up string) *canvas {
	c := &canvas{svg: []byte(signature)}
	c.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13" fill="#222">`, pageWidth, pageHeight)
	c.add(`<title>%s</title>`, escape(title))
	c.add(`<rect width="100%%" height="100%%" fill="white"/>`)
	c.add(`<text x="%g" y="30" font-size="17" text-anchor="middle">%s</text>`, (left+right)/2, escape(title))
	c.label((left+right)/2, pageHeight-14, "middle", 0, escape(across))
	c.label(24, (top+bottom)/2, "middle", -90, escape(up))
	return c
}

func (c *canvas) add(format string, args ...any) {
	c.svg = append(fmt.Appendf(c.svg, format, args...), '\n')
}

// label writes markup, turned by some degrees.
func (c *canvas) label(x, y float64, anchor string, degrees int, markup string) {
	c.add(`<text transform="translate(%.1f %.1f) rotate(%d)" text-anchor="%s">%s</text>`, x, y, degrees, anchor, markup)
}

func (c *canvas) line(x1, y1, x2, y2 float64, colour string) {
	c.add(`<line x1="%.1f" y1="%.1f" x2="%.1f" y2="%.1f" stroke="%s"/>`, x1, y1, x2, y2, colour)
}

// box draws a rectangle of data between two heights.
func (c *canvas) box(x, width, y1, y2 float64, colour string) {
	c.add(`<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s"/>`, x-width/2, min(y1, y2), width, math.Abs(y2-y1), colour)
}

// xTicks draws the bottom axis.
func (c *canvas) xTicks(ticks []tick, slanted bool) {
	c.line(left, bottom, right, bottom, "#222")
	for _, t := range ticks {
		c.line(t.at, bottom, t.at, bottom+5, "#222")
		if slanted {
			c.label(t.at+5, bottom+13, "end", -60, t.markup)
		} else {
			c.label(t.at, bottom+21, "middle", 0, t.markup)
		}
	}
}

// yTicks draws the left axis and the grid.
func (c *canvas) yTicks(ticks []tick) {
	for _, t := range ticks {
		c.line(left-5, t.at, right, t.at, "#ddd")
		c.label(left-9, t.at+4, "end", 0, t.markup)
	}
	c.line(left, top, left, bottom, "#222")
}

func (c *canvas) finish() []byte {
	c.add("</svg>")
	return c.svg
}

// escape makes text safe as the content of an element.
func escape(text string) string {
	text = strings.Map(func(r rune) rune {
		if r < ' ' || r == 0xFFFE || r == 0xFFFF { // XML has no way to write these
			return '\uFFFD'
		}
		return r
	}, text)
	return strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(text)
}
