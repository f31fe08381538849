package plot

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

type tick struct {
	at     float64 // in pixels
	markup string
}

// A ruler maps the interval from low to high onto pixels.
type ruler struct{ low, high, start, end float64 }

func (r ruler) at(x float64) float64 { return r.start + (x-r.low)/(r.high-r.low)*(r.end-r.start) }

// wholeTicks marks round whole numbers.
func (r ruler) wholeTicks() (ticks []tick) {
	step := max(1, roundStep((r.high-r.low)/10))
	for i := math.Ceil(r.low / step); i*step <= r.high; i++ {
		if i >= 0 {
			ticks = append(ticks, tick{r.at(i * step), strconv.Itoa(int(i * step))})
		}
	}
	return ticks
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that reaches x.
func roundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x*slack {
			return factor * power
		}
	}
	return 10 * power
}

// slack keeps a value that is round but for rounding from gaining a tick.
const slack = 1 - 1e-9

// A scale places values on the vertical axis.
type scale struct {
	at    func(Value) float64
	ticks []tick
}

// An extent sums up values: the logarithms of their least and greatest
// magnitudes other than 0, and the signs that occur.
type extent struct {
	least, greatest          float64
	negative, zero, positive bool
}

func measure(values []Value) extent {
	e := extent{least: math.Inf(1), greatest: math.Inf(-1)}
	for _, v := range values {
		e.negative, e.zero, e.positive = e.negative || v.Sign < 0, e.zero || v.Sign == 0, e.positive || v.Sign > 0
		if v.Sign != 0 {
			e.least, e.greatest = min(e.least, v.Log10), max(e.greatest, v.Log10)
		}
	}
	if !e.negative && !e.positive {
		e.least, e.greatest = 0, 0
	}
	return e
}

// linearScale covers the values and 0.
func linearScale(values []Value) scale {
	exponent := math.Floor(measure(values).greatest)
	low, high := 0.0, 0.0
	for _, v := range values {
		low, high = min(low, v.over(exponent)), max(high, v.over(exponent))
	}
	if low == high {
		high = 1
	}
	step := roundStep((high - low) / 7)
	first, last := math.Floor(low*slack/step), math.Ceil(high*slack/step)
	r := ruler{first * step, last * step, bottom, top}
	s := scale{at: func(v Value) float64 { return r.at(v.over(exponent)) }}
	for i := first; i <= last; i++ {
		s.ticks = append(s.ticks, tick{r.at(i * step), numeral(i*step, exponent)})
	}
	return s
}

// logScale gives each sign that occurs a logarithmic axis, the negative one
// mirrored, and 0 a tick between them.
func logScale(e extent) scale {
	intervals := 7.0
	if e.negative && e.positive {
		intervals = 4
	}
	step := max(1, roundStep((e.greatest-e.least)/intervals))
	first, last := math.Floor(e.least/step+1e-9), math.Ceil(e.greatest/step-1e-9)
	const gap = 0.6 // from 0 to the first tick, in steps
	height := func(v Value) float64 {
		if v.Sign == 0 {
			return 0
		}
		return float64(v.Sign) * (gap + v.Log10/step - first)
	}
	var marks []Value
	for sign, occurs := range []bool{e.negative, e.zero || e.negative && e.positive, e.positive} {
		for i := first; occurs && i <= last && (sign != 1 || i == first); i++ {
			marks = append(marks, Value{sign - 1, i * step})
		}
	}
	r := ruler{math.Inf(1), math.Inf(-1), bottom, top}
	for _, mark := range marks {
		r.low, r.high = min(r.low, height(mark)), max(r.high, height(mark))
	}
	s := scale{at: func(v Value) float64 { return r.at(height(v)) }}
	for _, mark := range marks {
		s.ticks = append(s.ticks, tick{s.at(mark), timesTen(float64(mark.Sign), mark.Log10)})
	}
	return s
}

// numeral returns the markup of x · 10^exponent, to three digits.
func numeral(x, exponent float64) string {
	if -4 <= exponent && exponent <= 5 {
		return short(x * math.Pow(10, exponent))
	}
	return timesTen(x, exponent)
}

func timesTen(x, exponent float64) string {
	factor := short(x)
	switch factor {
	case "0":
		return factor
	case "1", "−1":
		factor = strings.TrimSuffix(factor, "1")
	default:
		factor += "×"
	}
	return fmt.Sprintf(`%s10<tspan dy="-6" font-size="10">%s</tspan>`, factor, minus(strconv.Itoa(int(exponent))))
}

func short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64)
	if rounded == 0 { // never −0
		return "0"
	}
	return minus(strconv.FormatFloat(rounded, 'f', -1, 64))
}

func minus(number string) string { return strings.Replace(number, "-", "−", 1) }
