// Package table holds the cell table of a sentence, as the passes work on it.
//
// Weights are polynomials in z<i>, whose exponent is the i-th statistic, in the
// constants e<i> and w, and in the counters. In a pair's weight u<c> and v<c>
// mark what the pair feeds to counter c of its first and its second element.
// In a cell's weight the coefficient of a power of u is the weight of an
// element that is fed exactly so much.
package table

import (
	"encoding/binary"
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
)

// MostCells limits the cells that pairs can tell apart.
const MostCells = 4096

// A Table gives the value of a sentence as a sum over the ways to put each
// element in a cell. Its methods return new tables.
type Table struct {
	Algebra *Algebra
	Pool    *poly.Pool
	Cells   []Cell
	// Pairs[k][i][j] is the number in Pool of the weight of an element of cell i
	// and a later one of cell j, where the steps between them are StepSets[k].
	// StepSets[0] is no step.
	Pairs    [][][]int
	StepSets []int
	Steps    []Step
	Sorts    []int // the sizes of the sets of named elements; the others form a last sort
	// Open, unless it is nil, has for each of Sorts the sizes of domains that stand in place of Many, if any do.
	Open    []poly.Poly
	Factors []Factor
	Graph   *Graph // if it is set, StepSets[k] stands for the k-th kind of link, from the first element to the second
}

// Many is what a sort that holds a domain's unnamed elements has for the size of that domain. No file has so many constants.
const Many = 1 << 24

// OpenPart returns what stands in place of Many in the size of a sort, or nil.
func (t *Table) OpenPart(sort int) poly.Poly {
	if sort >= len(t.Open) {
		return nil
	}
	return t.Open[sort]
}

// BySort lists the cells of each sort. The last list is that of the unnamed elements.
func (t *Table) BySort() [][]int {
	bySort := make([][]int, len(t.Sorts)+1)
	for i, cell := range t.Cells {
		bySort[cell.Sort] = append(bySort[cell.Sort], i)
	}
	return bySort
}

// A Cell is a type of element.
type Cell struct {
	Sort   int
	Weight poly.Poly
}

// A Step is the relation y = x + Offset, modulo n if Cyclic.
type Step struct {
	Offset int
	Cyclic bool
}

// A Sealed table shows nothing until it is opened. ir.Table is one, and so is read-only to users.
type Sealed struct{ table *Table }

// Seal returns t sealed.
func (t *Table) Seal() Sealed { return Sealed{t} }

// Open returns the table.
func (s Sealed) Open() *Table { return s.table }

// A Factor is Base raised to a polynomial in n.
type Factor struct{ Base, Exponent poly.Poly }

// In a table with a graph, these symbols mark an arc from a pair's first element, one from its second, and a cell of vertices.
var Forth, Back, Vertex = poly.NewVar('a', 0), poly.NewVar('b', 0), poly.NewVar('c', 0)

// Arcs has the letters of Forth and Back, and Marks those of all three.
const Arcs, Marks = "ab", "abc"

// Marker returns the variable of a statistic.
func Marker(statistic int) poly.Var { return poly.NewVar('z', statistic) }

// Pair returns the weight of two elements that no step relates.
func (t *Table) Pair(i, j int) poly.Poly { return t.Pool.Poly(t.Pairs[0][i][j]) }

// SortSize returns the number of elements of a sort.
func (t *Table) SortSize(sort int) poly.Poly {
	switch {
	case t.OpenPart(sort) != nil:
		return t.Open[sort].Add(poly.Int(t.Sorts[sort] - Many))
	case sort < len(t.Sorts):
		return poly.Int(t.Sorts[sort])
	}
	size := poly.Of(poly.N).Sub(poly.Int(t.Named()))
	for _, open := range t.Open {
		if open != nil {
			size = size.Sub(open).Add(poly.Int(Many))
		}
	}
	return size
}

// Named returns the number of named elements.
func (t *Table) Named() int {
	total := 0
	for _, size := range t.Sorts {
		total += size
	}
	return total
}

// HasCounters reports whether some cell asks for a count above 0.
func (t *Table) HasCounters() bool {
	return slices.ContainsFunc(t.Cells, func(c Cell) bool { return Box(c.Weight) != "" })
}

// Ordered reports whether the order of two elements can matter.
func (t *Table) Ordered() bool {
	if len(t.StepSets) > 1 {
		return true
	}
	swapped := Memo(func(number int) int { return t.Pool.Number(t.Pool.Poly(number).Rename("uvab", "vuba")) })
	for i, row := range t.Pairs[0] {
		for j, number := range row[:i+1] {
			if swapped(number) != t.Pairs[0][j][i] {
				return true
			}
		}
	}
	return false
}

// Box returns the highest power of each counter in a cell's weight.
func Box(weight poly.Poly) poly.Monomial {
	var box poly.Monomial
	for _, v := range weight.Vars("u") {
		box += poly.Power(v, weight.Degree(v))
	}
	return box
}

// Within returns a test for the monomials whose counters fit the boxes of two cells.
func Within(first, second poly.Monomial) func(poly.Monomial) bool {
	both := first.Times(second.Rename("u", "v"), 1)
	return func(m poly.Monomial) bool {
		fed, _ := m.Split("uv")
		return fed.Divides(both)
	}
}

// Select returns the table of the given cells, where cell i has the pair
// weights of t's cell rows[i].
func (t *Table) Select(cells []Cell, rows []int) *Table {
	selected := t.WithPairs(len(rows), func(k, i, j int) int { return t.Pairs[k][rows[i]][rows[j]] })
	selected.Cells = cells
	return selected
}

// WithPairs returns the table with new pair weights among so many cells.
func (t *Table) WithPairs(size int, entry func(stepSet, i, j int) int) *Table {
	next := *t
	next.Pairs = make([][][]int, len(t.StepSets))
	for k := range next.Pairs {
		next.Pairs[k] = make([][]int, size)
		for i := range size {
			next.Pairs[k][i] = make([]int, size)
			for j := range size {
				next.Pairs[k][i][j] = entry(k, i, j)
			}
		}
	}
	return &next
}

// MapPairs changes every pair weight.
func (t *Table) MapPairs(change func(poly.Poly) poly.Poly) *Table {
	changed := Memo(func(number int) int { return t.Pool.Number(change(t.Pool.Poly(number))) })
	return t.WithPairs(len(t.Cells), func(k, i, j int) int { return changed(t.Pairs[k][i][j]) })
}

// MapCells changes every cell's weight.
func (t *Table) MapCells(change func(Cell) poly.Poly) *Table {
	next := *t
	next.Cells = make([]Cell, len(t.Cells))
	for i, c := range t.Cells {
		next.Cells[i] = Cell{c.Sort, change(c)}
	}
	return &next
}

// Times returns the table multiplied by base^exponent.
func (t *Table) Times(base, exponent poly.Poly) *Table {
	if base.IsOne() || exponent.IsZero() {
		return t
	}
	next := *t
	next.Factors = slices.Clone(t.Factors)
	if i := slices.IndexFunc(next.Factors, func(f Factor) bool { return f.Base.Equal(base) }); i >= 0 {
		next.Factors[i].Exponent = next.Factors[i].Exponent.Add(exponent)
	} else {
		next.Factors = append(next.Factors, Factor{base, exponent})
	}
	return &next
}

// PairWeights returns the distinct weights of the chosen pairs.
func (t *Table) PairWeights(chosen func(stepSet, i, j int) bool) []poly.Poly {
	var weights []poly.Poly
	seen := make([]bool, len(t.Pool.All()))
	for k, matrix := range t.Pairs {
		for i, row := range matrix {
			for j, number := range row {
				if !seen[number] && chosen(k, i, j) {
					seen[number], weights = true, append(weights, t.Pool.Poly(number))
				}
			}
		}
	}
	return weights
}

// AllPairs chooses every pair.
func AllPairs(_, _, _ int) bool { return true }

// Memo returns f, computed once for each argument.
func Memo[K comparable, V any](f func(K) V) func(K) V {
	values := map[K]V{}
	return func(key K) V {
		value, ok := values[key]
		if !ok {
			value = f(key)
			values[key] = value
		}
		return value
	}
}

// A Numbering gives distinct keys the numbers 0, 1, 2, … as they come.
type Numbering[K comparable] map[K]int

// Of returns the number of a key, and whether the key is new.
func (n Numbering[K]) Of(key K) (number int, isNew bool) {
	number, ok := n[key]
	if !ok {
		number = len(n)
		n[key] = number
	}
	return number, !ok
}

// Looks numbers the cells so that two share a number where no pair tells them apart.
func (t *Table) Looks() []int {
	numbers, looks := Numbering[string]{}, make([]int, len(t.Cells))
	var key []byte
	for i := range looks {
		key = key[:0]
		for _, matrix := range t.Pairs {
			for j := range looks {
				key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(matrix[i][j])), uint64(matrix[j][i]))
			}
		}
		looks[i], _ = numbers.Of(string(key))
	}
	return looks
}
