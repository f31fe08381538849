package tabulate

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

const (
	mostProfiles = 16 * table.MostCells
	mostAccepted = 20_000
	// mostVerdicts bounds the profiles times the quantifiers, since each profile decides every quantifier.
	mostVerdicts = 32 * mostProfiles
)

// tracked is the mode of a counter that stays a variable. Any other mode j
// sets the counter to w^j.
const tracked = -1

// A portion is the part of a set of counts that one mode accepts.
type portion struct {
	mode   int
	weight poly.Poly
}

// portions writes the set of counts that agree with a profile as a periodic set,
// which roots of unity pick out, plus a finite correction, which is tracked.
func (t *Tabulator) portions(index int, c encode.Counter, values map[*logic.Node]bool) []portion {
	period, largest := reachOf(c)
	loop := 0
	if values[t.b.Loop(c.Feed)] {
		loop = 1
	}
	holds := logic.Map(c.Quantifiers, func(q lower.Quantifier) bool { return values[t.b.Loop(q.Name)] })
	accepted := func(count int) int {
		for i, q := range c.Quantifiers {
			if q.Node.Condition.Accepts(count) != holds[i] {
				return 0
			}
		}
		return 1
	}
	eventually := func(count int) int { return accepted(count + period*(largest+1)) }
	var correction []poly.Term
	for count := loop; count <= largest; count++ {
		correction = append(correction, poly.Int(accepted(count)-eventually(count)).Shift(poly.Power(poly.NewVar('u', index), count-loop))...)
	}
	portions := []portion{{tracked, poly.Sum(correction)}}
	roots := t.algebra.Roots
	for j := range period {
		mode := j * roots.Order / period
		var sum []poly.Term
		for fed := range period {
			if eventually(fed+loop) == 1 {
				sum = append(sum, roots.Power(-mode*fed)...)
			}
		}
		portions = append(portions, portion{mode, poly.Sum(sum).Mul(poly.Fraction(1, period))})
	}
	return slices.DeleteFunc(portions, func(s portion) bool { return s.weight.IsZero() })
}

// A cellSet holds the cells, each with how it looks to a pair and its counters' modes.
type cellSet struct {
	algebra *table.Algebra
	cells   []table.Cell
	look    []int
	modes   [][]int
	looks   []map[*logic.Node]bool // the values of the features
}

func (t *Tabulator) findCells() *cellSet {
	chosen := slices.Clone(t.features)
	for _, c := range t.sentence.Counters {
		chosen = append(chosen, t.b.Loop(c.Feed))
		for _, q := range c.Quantifiers {
			name := t.b.Loop(q.Name)
			if !slices.Contains(chosen, name) {
				chosen = append(chosen, name)
			}
		}
	}
	set, verdicts := &cellSet{algebra: t.algebra}, 0
	looks, cells, tried := table.Numbering[string]{}, table.Numbering[string]{}, 0
	t.profiles(chosen, logic.Map(t.sentence.Counters, t.outcomes), func(p profile) {
		var key []byte
		for _, feature := range t.features {
			key = strconv.AppendBool(key, p.values[feature])
		}
		look, isNew := looks.Of(string(key))
		if isNew {
			set.looks = append(set.looks, maps.Clone(p.values))
		}
		var portions [][]portion
		for i, c := range t.sentence.Counters {
			portions, verdicts = append(portions, t.portions(i, c, p.values)), verdicts+len(c.Quantifiers)
		}
		limit.Check("the number of thresholds, times that of their combinations,", verdicts, mostVerdicts)
		var expand func(modes []int, weight poly.Poly)
		expand = func(modes []int, weight poly.Poly) {
			if c := len(modes); c < len(portions) {
				for _, s := range portions[c] {
					limit.Check("the number of combinations of counts that a cell accepts", int64(len(weight))*int64(len(s.weight)), mostAccepted)
					expand(append(modes, s.mode), weight.Mul(s.weight))
				}
				return
			}
			i, isNew := cells.Of(fmt.Sprint(p.sort, look, modes))
			if isNew {
				set.cells, set.look, set.modes = append(set.cells, table.Cell{Sort: p.sort}), append(set.look, look), append(set.modes, slices.Clone(modes))
			}
			set.cells[i].Weight = set.cells[i].Weight.Add(t.algebra.Reduce(weight))
			tried++
			limit.Check("the number of cells", len(set.cells), table.MostCells)
			limit.Check("the number of cases for the counters of a cell", tried, mostProfiles)
		}
		expand(nil, p.weight)
	})
	return set
}

// pairs puts each cell's modes into the weights between looks, and cuts them
// off where a cell accepts no more. Cells that are bound to agree share their row.
func (s *cellSet) pairs(pool *poly.Pool, stepSets int, between lookWeights) [][][]int {
	shapes := table.Numbering[string]{}
	shape := make([]int, len(s.cells))
	var example []int
	for i, c := range s.cells {
		number, isNew := shapes.Of(fmt.Sprint(s.modes[i], table.Box(c.Weight)))
		shape[i] = number
		if isNew {
			example = append(example, i)
		}
	}
	specialised := table.Memo(func(key [3]int) int {
		i, j := example[key[1]], example[key[2]]
		weight := pool.Poly(key[0]).Map(func(m poly.Monomial) poly.Monomial {
			fed, _ := m.Split("uv")
			for v, times := range fed.Powers() {
				mode := s.modes[i][v.Index()]
				if v.Letter() == 'v' {
					mode = s.modes[j][v.Index()]
				}
				if mode != tracked {
					m = m.Times(poly.Power(v, times), -1).Times(poly.Power(poly.Root, mode), times)
				}
			}
			return m
		})
		return pool.Number(s.algebra.Reduce(weight.Filter(table.Within(table.Box(s.cells[i].Weight), table.Box(s.cells[j].Weight)))))
	})
	rows, rowOf := table.Numbering[[2]int]{}, make([]int, len(s.cells))
	var firsts []int
	for i, look := range s.look {
		row, isNew := rows.Of([2]int{between.row[look], shape[i]})
		rowOf[i] = row
		if isNew {
			firsts = append(firsts, i)
		}
	}
	pairs := make([][][]int, stepSets)
	for stepSet := range pairs {
		distinct := logic.Map(firsts, func(i int) []int {
			weights := logic.Map(firsts, func(j int) int {
				return specialised([3]int{between.weight(stepSet, s.look[i], s.look[j]), shape[i], shape[j]})
			})
			return logic.Map(rowOf, func(row int) int { return weights[row] })
		})
		pairs[stepSet] = logic.Map(rowOf, func(row int) []int { return distinct[row] })
	}
	return pairs
}
