package planner

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

const mostGaussians = 256

// A source is a cell with a power of its counters; it has one Gaussian variable.
type source struct {
	cell  int
	power poly.Monomial
}

// A momentForm is a table with the logarithms of its pair weights.
type momentForm struct {
	Input
	*constants
	budget   *budget
	mostAxes int
	taps     bool
	factor   func(i, j int) poly.Poly // of the weight between two cells, beside the table's
	boxes    []poly.Monomial
	logs     [][]poly.Poly
	kindOf   []int
	example  []int // one cell of each kind
	sources  []source
}

// Moments plans the mean of φⁿ for a table. With taps, one or two named elements need no axis.
func Moments(in Input, effort plan.Effort, taps bool) (Method, error) {
	if in.Ordered() {
		return Method{}, errors.New("the weight of a pair depends on the order of its elements")
	}
	f := &momentForm{Input: in, constants: newConstants(in), budget: &budget{most: effort.Terms}, mostAxes: effort.Axes, taps: taps}
	f.factor = func(_, _ int) poly.Poly { return poly.One }
	if taps {
		f.uncouple()
	}
	err := f.takeLogs()
	if err != nil {
		return Method{}, err
	}
	f.findKinds()
	covariance := f.covariance()
	var best *grid
	var refusal error
	var tried [][]variable
	for _, s := range strategies {
		variables := f.diagonalise(covariance, s)
		if slices.ContainsFunc(tried, func(other []variable) bool { return slices.EqualFunc(other, variables, variable.equal) }) {
			continue
		}
		tried, f.budget.spent = append(tried, variables), 0
		err := limit.Catch(func() error {
			g := f.newGrid(variables)
			if best == nil || g.cost() < best.cost() {
				best = g
			}
			return nil
		})
		refusal = err
		if best == nil && f.budget.spent > f.budget.most {
			break // the other strategies expand as much
		}
	}
	if best == nil {
		return Method{}, refusal
	}
	return f.method(best), nil
}

func (f *momentForm) takeLogs() error {
	for _, c := range f.Cells {
		f.boxes = append(f.boxes, table.Box(c.Weight))
	}
	if slices.ContainsFunc(f.PairWeights(table.AllPairs), func(p poly.Poly) bool { return !p.IsZero() && p.Without("uv").IsZero() }) {
		return errors.New("some pair of elements must feed a counter, so its weight is 0 at u = v = 0 and has no logarithm")
	}
	type key struct {
		number        int
		first, second poly.Monomial
	}
	log := table.Memo(func(k key) poly.Poly {
		weight := f.Pool.Poly(k.number)
		plain := weight.Without("uv")
		if len(plain) == len(weight) {
			return nil
		}
		degree := k.first.Total("u") + k.second.Total("u")
		return f.algebra.Reduce(f.budget.series(f.divide(weight.Sub(plain), plain), true, degree, table.Within(k.first, k.second)))
	})
	f.logs = matrix(len(f.Cells), len(f.Cells), func(i, j int) poly.Poly { return log(key{f.Pairs[0][i][j], f.boxes[i], f.boxes[j]}) })
	return nil
}

// findKinds groups the cells that no element can tell apart unless both are fed.
func (f *momentForm) findKinds() {
	kinds := table.Numbering[string]{}
	oneSided := table.Memo(func(number int) int { return f.Pool.Number(f.Pool.Poly(number).Without("v")) })
	for j := range f.Cells {
		key := []int{f.GroupOf[j]}
		for i := range f.Cells {
			key = append(key, oneSided(f.Pairs[0][i][j]), f.Pool.Number(f.factor(i, j)))
		}
		kind, isNew := kinds.Of(fmt.Sprint(key))
		f.kindOf = append(f.kindOf, kind)
		if isNew {
			f.example = append(f.example, j)
		}
	}
}

// covariance lists the sources, low powers first, and returns the matrix of the
// terms of the logarithms that feed both elements.
func (f *momentForm) covariance() [][]poly.Poly {
	entries := map[[2]source]poly.Poly{}
	for i, row := range f.logs {
		for j, log := range row {
			for _, piece := range log.Collect("uv") {
				first, second := piece.Mono.Split("u")
				entry := f.simplify(piece.Coef)
				if first != "" && second != "" && !entry.IsZero() {
					s := source{i, first}
					entries[[2]source{s, {j, second.Rename("v", "u")}}] = entry
					if !slices.Contains(f.sources, s) {
						f.sources = append(f.sources, s)
						limit.Check("the number of Gaussian variables", len(f.sources), mostGaussians)
					}
				}
			}
		}
	}
	slices.SortStableFunc(f.sources, func(a, b source) int { return a.power.Total("u") - b.power.Total("u") })
	return matrix(len(f.sources), len(f.sources), func(a, b int) poly.Poly { return entries[[2]source{f.sources[a], f.sources[b]}] })
}

// phi returns, for each kind, the polynomial in the Gaussian variables g<i> and
// the kinds' sizes s<i> whose mean over the elements gives the table's value.
func (f *momentForm) phi(variables []variable) []poly.Poly {
	phi := make([]poly.Poly, len(f.example))
	for i, c := range f.Cells {
		self := f.logs[i][i]
		mixed := self.Sub(self.Without("u")).Sub(self.Without("v")).Rename("v", "u")
		exponent := mixed.Mul(poly.Fraction(-1, 2)).Sub(self.Without("v"))
		for kind, j := range f.example {
			exponent = exponent.Add(f.logs[i][j].Without("v").Shift(poly.Power(poly.NewVar('s', kind), 1)))
		}
		for index, v := range variables {
			for a, s := range f.sources {
				if s.cell == i {
					exponent = exponent.Add(v.loading[a].Shift(s.power.Times(poly.Power(gaussian(index), 1), 1)))
				}
			}
		}
		fits := table.Within(f.boxes[i], "")
		counts := f.budget.series(exponent.Filter(fits), false, f.boxes[i].Total("u"), fits).Collect("u")
		for _, accepted := range c.Weight.Collect("u") {
			if at := slices.IndexFunc(counts, func(p poly.Piece) bool { return p.Mono == accepted.Mono }); at >= 0 {
				phi[f.kindOf[i]] = phi[f.kindOf[i]].Add(f.budget.mul(accepted.Coef, counts[at].Coef, everything))
			}
		}
	}
	for kind := range phi {
		var terms []poly.Term
		for _, piece := range phi[kind].Collect("g") {
			terms = append(terms, f.simplify(piece.Coef).Shift(piece.Mono)...)
		}
		phi[kind] = poly.Sum(terms)
	}
	return phi
}

func gaussian(index int) poly.Var { return poly.NewVar('g', index) }

func (f *momentForm) method(g *grid) Method {
	m := &plan.Moments{Odd: g.odd}
	plain := table.Memo(func(numbers [2]int) plan.Weight {
		return f.weight(f.Pool.Poly(numbers[0]).Without("uv").Mul(f.Pool.Poly(numbers[1])))
	})
	m.Plain = matrix(len(f.example), len(f.example), func(a, b int) plan.Weight {
		i, j := f.example[a], f.example[b]
		return plain([2]int{f.Pairs[0][i][j], f.Pool.Number(f.factor(i, j))})
	})
	for kind, cell := range f.example {
		printed := plan.CellKind{Group: f.GroupOf[cell], Active: isActive(g.parts[kind])}
		if !printed.Active {
			printed.Constant = f.weight(g.parts[kind])
		}
		m.Kinds = append(m.Kinds, printed)
	}
	for _, a := range g.axes {
		a.Variance = f.weight(a.variance)
		m.Axes = append(m.Axes, a.Axis)
	}
	degree := max(len(f.example)-f.Groups-g.spared, 0) + len(g.axes)
	if !g.phi.IsZero() {
		g.printTaps(m)
		g.code.print(m, g.k, g.d, slices.Concat(g.taps...), f.weight)
		degree++
	}
	name := fmt.Sprintf("moments: %s products, on a grid of %s", Growth(degree), count(len(g.axes), "dimension"))
	method := f.constants.method(name)
	method.Note, method.Moments = g.describe(), m
	return method
}

func isActive(phi poly.Poly) bool { return len(phi.Vars("g")) > 0 }

// describe gives φ, where that is short enough to read, and its variables.
func (g *grid) describe() string {
	const mostTerms = 60
	if g.phi.IsZero() {
		return ""
	}
	phi := "φ = " + g.phi.String()
	if len(g.phi) > mostTerms {
		phi = fmt.Sprintf("φ has %d terms", len(g.phi))
	}
	var means, closed []string
	for i, v := range g.variables {
		if v.partner >= i {
			means = append(means, fmt.Sprintf("E[%v·%v] = %v", gaussian(i), gaussian(v.partner), v.variance))
		}
	}
	for _, i := range g.closed {
		closed = append(closed, gaussian(i).String())
	}
	note := fmt.Sprintf("%s\nwhere %s\nφ = c + bᵀz + zᵀMz/2 in z = (%s)", phi, strings.Join(means, ", "), strings.Join(closed, ", "))
	if len(g.places) > 0 {
		note += ", and at a node of the grid " + strings.Join(g.places, ", ")
	}
	return wrap(note)
}

// wrap breaks long lines before a term or a mean.
func wrap(note string) string {
	const lineWidth = 90
	var text strings.Builder
	for line := range strings.Lines(note) {
		column := 0
		for _, word := range strings.SplitAfter(line, " ") {
			column += len(word)
			if column > lineWidth && (word == "+ " || word == "- " || strings.HasPrefix(word, "E[")) {
				text.WriteString("\n")
				column = len(word)
			}
			text.WriteString(word)
		}
	}
	return text.String()
}
