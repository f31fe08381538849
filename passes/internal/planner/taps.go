package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/plan"
)

// A tapping serves the kinds of one or two named elements by derivatives in their markers y, instead of an axis for each.
type tapping struct {
	tapped []int           // the kinds
	wanted []poly.Monomial // the powers of their markers that can occur
	depth  int             // the most elements that they have
	spared int             // the kinds of their sorts, less one for each: their sizes are no power of n
	taps   [][]value       // for each wanted power
}

func (f *momentForm) tapping(parts []poly.Poly) (t tapping) {
	const mostElements, mostKinds = 2, 24
	t.wanted = []poly.Monomial{""}
	for sort, size := range f.Sorts {
		var markers []poly.Monomial
		var active []int
		for kind, cell := range f.example {
			switch {
			case f.Cells[cell].Sort != sort:
			case isActive(parts[kind]):
				markers, active = append(markers, poly.Power(poly.NewVar('y', kind), 1)), append(active, kind)
			default:
				markers = append(markers, "")
			}
		}
		if len(active) == 0 || t.depth+size > mostElements || len(t.tapped)+len(active) > mostKinds {
			continue
		}
		t.tapped, t.depth, t.spared = append(t.tapped, active...), t.depth+size, t.spared+len(markers)-1
		for range size {
			t.wanted = products(t.wanted, markers)
		}
	}
	t.wanted = slices.DeleteFunc(t.wanted, func(power poly.Monomial) bool {
		kinds := poly.One.Shift(power).Vars("y")
		return len(kinds) == 2 && f.factor(f.example[kinds[0].Index()], f.example[kinds[1].Index()]).IsZero()
	})
	for kind, part := range parts {
		if f.taps && t.tapped != nil && isActive(part) && !slices.Contains(t.tapped, kind) {
			return t
		}
	}
	return tapping{}
}

func products(first, second []poly.Monomial) (all []poly.Monomial) {
	for _, a := range first {
		for _, b := range second {
			if product := a.Times(b, 1); !slices.Contains(all, product) {
				all = append(all, product)
			}
		}
	}
	return all
}

// findTaps returns c, D and P at y = 0. The coefficient of each wanted power of the y in G = exp(c·t + P/D)/√D
// is G at y = 0, times a polynomial in t, over D^(2·depth). The taps are those polynomials.
func (g *grid) findTaps(c value, det, p []value) (_ value, _, _ []value) {
	code, markers := g.code, []poly.Monomial(nil)
	for _, kind := range g.tapped {
		markers = append(markers, poly.Power(poly.NewVar('y', kind), 1))
	}
	coefficient := code.expand(slices.Concat([]value{c}, det, p), markers, g.depth)
	at := func(list []value, power poly.Monomial) (coefficients []value) {
		for _, v := range list {
			coefficients = append(coefficients, coefficient(v, power))
		}
		return coefficients
	}
	d0, p0 := at(det, ""), at(p, "")
	code.formula = "n_j, from the derivatives of log G by the markers y of the tapped kinds"
	square, half := code.times(d0, d0), poly.Fraction(1, 2)
	minus := func(a, b []value) []value { return code.plus(a, code.scaled(b, poly.Int(-1))) }
	// linear is what c, D and P at one power add to log G, times D².
	linear := func(power poly.Monomial) []value {
		sum := code.plus(code.times([]value{code.zero, coefficient(c, power)}, square), code.times(at(p, power), d0))
		return minus(sum, code.times(at(det, power), code.plus(p0, code.scaled(d0, half))))
	}
	for _, power := range g.wanted {
		n, degree := []value{code.one}, power.Total("y")
		if degree > 0 {
			n = linear(power)
		}
		if degree == 2 {
			n = code.times(n, square)
		}
		for _, a := range markers {
			if b := power.Times(a, -1); degree == 2 && a.Divides(power) {
				cross := minus(code.times(at(det, a), code.plus(p0, code.scaled(d0, poly.Fraction(1, 4)))), code.times(at(p, a), d0))
				n = code.plus(n, code.plus(code.times(code.scaled(linear(a), half), linear(b)), code.times(code.times(d0, at(det, b)), cross)))
			}
		}
		for range g.depth - degree {
			n = code.times(n, square)
		}
		g.taps = append(g.taps, code.trim(n))
	}
	return coefficient(c, ""), d0, p0
}

// expand rewrites some values as polynomials in the markers, up to a degree, and returns the function that gives their coefficients.
func (c *code) expand(values []value, markers []poly.Monomial, degree int) func(value, poly.Monomial) value {
	type key struct {
		value
		power poly.Monomial
	}
	powers, found := []poly.Monomial{""}, map[key]value{}
	for range degree {
		powers = products(powers, append([]poly.Monomial{""}, markers...))
	}
	coefficient := func(v value, power poly.Monomial) value {
		switch s := c.steps[v]; {
		case !s.isLeaf:
			return found[key{v, power}]
		case len(s.leaf.Vars("y")) > 0:
			if s.leaf[0].Mono == power {
				return c.one
			}
		case power == "":
			return v
		}
		return c.zero
	}
	for _, v := range c.needed(values) {
		s := c.steps[v]
		c.formula = s.formula
		for _, power := range powers {
			sum := coefficient(s.c, power)
			for _, part := range powers {
				if part.Divides(power) {
					sum = c.mulAdd(coefficient(s.a, part), coefficient(s.b, power.Times(part, -1)), sum)
				}
			}
			found[key{v, power}] = sum
			name := s.name
			if name != "" && power != "" {
				name += "_" + strings.NewReplacer("*", "", "^", "_").Replace(power.String())
			}
			c.steps[sum].name = cmp.Or(c.steps[sum].name, name)
		}
	}
	return coefficient
}

func (t *tapping) printTaps(m *plan.Moments) {
	m.Tapped = t.tapped
	for i, power := range t.wanted {
		tap := plan.Tap{Length: len(t.taps[i])}
		for _, kind := range t.tapped {
			tap.Sizes = append(tap.Sizes, power.Degree(poly.NewVar('y', kind)))
		}
		m.Taps = append(m.Taps, tap)
	}
}
