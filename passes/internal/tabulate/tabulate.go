// Package tabulate finds the cells of an encoded sentence, and the weights of their pairs.
package tabulate

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/passes/internal/encode"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// A Tabulator finds the cells of a sentence and their weights.
type Tabulator struct {
	b        *logic.Builder
	algebra  *table.Algebra
	sentence *encode.Sentence
	marks    map[*logic.Pred]poly.Monomial // the markers of a true atom

	sorts    []*logic.Sort // those that the clauses mention, and that have elements of their own
	sizes    []int         // the numbers of those
	nullary  map[*logic.Pred]bool
	atoms    []*logic.Node // those over x alone
	unary    []*logic.Node // the clauses at y = x
	binary   []*logic.Node // the clauses that need two elements
	features []*logic.Node // what the binary clauses read of x
	weighted *logic.Counter

	kinds   int // of links
	watched []*logic.Pred

	isFeature map[*logic.Node]bool
	reading   map[*logic.Sort][]int // the unary clauses that mention each sort
	unnamed   map[int]*logic.Node   // what the unary clauses ask of an element of no sort, where they ask anything
}

// New divides the clauses of a sentence into those on cells and those on pairs.
func New(b *logic.Builder, algebra *table.Algebra, s *encode.Sentence) *Tabulator {
	t := &Tabulator{
		b: b, algebra: algebra, sentence: s,
		marks: map[*logic.Pred]poly.Monomial{}, nullary: map[*logic.Pred]bool{}, isFeature: map[*logic.Node]bool{},
	}
	// Cases and queries have most of their clauses in common, so they share what has been counted.
	feeds := logic.Map(s.Counters, func(c encode.Counter) int { return c.Feed.ID })
	t.weighted = b.Counter(fmt.Sprint(logic.Map(s.Statistics, logic.Statistic.Key), feeds), t.weight)
	for _, pred := range s.Preds {
		if pred.Arity > 0 && pred.Atoms == nil {
			t.atoms = append(t.atoms, b.Loop(pred))
		}
	}
	for i, statistic := range s.Statistics {
		for _, m := range statistic {
			for _, pred := range m.Pred.WithPatterns() {
				t.marks[pred] = t.marks[pred].Times(poly.Power(table.Marker(i), m.Coef), 1)
			}
		}
	}
	t.findSorts()
	for _, clause := range s.Clauses {
		for _, conjunct := range clause.Conjuncts() {
			t.addClause(conjunct)
		}
	}
	t.indexSorts()
	return t
}

func (t *Tabulator) addClause(clause *logic.Node) {
	if atom, value := clause.Literal(); atom.Free == 0 && atom.Op == logic.OpAtom {
		t.nullary[atom.Pred] = value
		return
	}
	t.unary = append(t.unary, t.b.Diagonal(clause))
	if clause.Free == logic.Both {
		t.binary = append(t.binary, t.isolateFeatures(clause))
	}
}

// isolateFeatures replaces each largest subformula in one variable by a
// literal, so that pairs see no more of a cell than they need.
func (t *Tabulator) isolateFeatures(n *logic.Node) *logic.Node {
	b := t.b
	switch {
	case n.Free != logic.Both:
		return t.feature(n)
	case n.Op != logic.OpAnd:
		return b.MapKids(n, t.isolateFeatures)
	}
	var kids []*logic.Node
	byVar := map[logic.Var][]*logic.Node{}
	for _, kid := range n.Kids {
		if kid.Free == logic.Both {
			kids = append(kids, t.isolateFeatures(kid))
		} else {
			byVar[kid.Free] = append(byVar[kid.Free], kid)
		}
	}
	return b.And(append(kids, t.feature(b.And(byVar[logic.X]...)), t.feature(b.And(byVar[logic.Y]...)))...)
}

func (t *Tabulator) feature(n *logic.Node) *logic.Node {
	b := t.b
	n, positive := n.Literal()
	if n.Free == 0 {
		return b.Signed(n, positive)
	}
	inX := b.Diagonal(n)
	atom := inX
	if inX.Op != logic.OpAtom && inX.Op != logic.OpMember {
		atom = b.Loop(b.Name("feature", inX, 1))
		if !t.isFeature[atom] {
			t.atoms, t.unary = append(t.atoms, atom), append(t.unary, b.Iff(atom, inX))
		}
	}
	if !t.isFeature[atom] {
		t.features, t.isFeature[atom] = append(t.features, atom), true
	}
	if n.Free == logic.Y {
		atom = b.Swap(atom)
	}
	return b.Signed(atom, positive)
}

// marked returns the weight of a true atom, with its markers.
func (t *Tabulator) marked(pred *logic.Pred) poly.Poly {
	if mark := t.marks[pred]; mark != "" {
		return pred.True.Shift(mark)
	}
	return pred.True
}

func (t *Tabulator) weight(atom *logic.Node, value bool) poly.Poly {
	if !value {
		return atom.Pred.False
	}
	weight := t.marked(atom.Pred)
	if atom.Free == logic.Both {
		if atom.Vars[0] == logic.Y && weight.Degree(table.Forth) > 0 {
			return poly.Of(table.Back)
		}
		if c := slices.IndexFunc(t.sentence.Counters, func(c encode.Counter) bool { return c.Feed == atom.Pred }); c >= 0 {
			letter := map[logic.Var]byte{logic.X: 'u', logic.Y: 'v'}[atom.Vars[0]]
			return weight.Shift(poly.Power(poly.NewVar(letter, c), 1))
		}
	}
	return weight
}

// Valid returns the number of valid cells, before any is merged with another.
func (t *Tabulator) Valid() *big.Int {
	var total poly.Poly
	plain := t.b.NewCounter(func(*logic.Node, bool) poly.Poly { return poly.One })
	for sort := range len(t.sorts) + 1 {
		formula, _ := t.cellFormula(sort)
		total = total.Add(plain.Over(t.atoms, formula))
	}
	count, _ := total.Constant()
	return count.Num()
}

// A profile is a satisfiable choice of values for some of a cell's atoms.
type profile struct {
	sort   int
	values map[*logic.Node]bool
	weight poly.Poly // of all the cells that agree with it
}

// profiles lists the ways to choose the given atoms that agree with an outcome of each counter.
func (t *Tabulator) profiles(chosen []*logic.Node, outcomes [][]outcome, visit func(profile)) {
	chosen = slices.DeleteFunc(slices.Clone(chosen), func(n *logic.Node) bool { return n.Op != logic.OpAtom })
	others := slices.DeleteFunc(slices.Clone(t.atoms), func(n *logic.Node) bool { return slices.Contains(chosen, n) })
	for sort := range len(t.sorts) + 1 {
		formula, values := t.cellFormula(sort)
		var choose func(i int, formula *logic.Node, weight poly.Poly, open [][]outcome)
		choose = func(i int, formula *logic.Node, weight poly.Poly, open [][]outcome) {
			switch {
			case !t.weighted.Satisfiable(formula):
			case i == len(chosen):
				visit(profile{sort, values, weight.Mul(t.watchedCell(others, formula, values))})
			default:
				for _, value := range []bool{true, false} {
					left, possible := agreeing(open, chosen[i], value)
					if !possible {
						continue
					}
					values[chosen[i]] = value
					choose(i+1, t.b.Assign(formula, map[*logic.Node]bool{chosen[i]: value}), weight.Mul(t.weight(chosen[i], value)), left)
				}
			}
		}
		choose(0, formula, poly.One, outcomes)
	}
}

// Table returns the table whose cells are those that pairs can tell apart.
func (t *Tabulator) Table() *table.Table {
	built := &table.Table{Algebra: t.algebra, Pool: poly.NewPool()}
	built.Sorts = t.sizes
	if slices.ContainsFunc(t.sorts, func(s *logic.Sort) bool { return s.Open != nil }) {
		built.Open = logic.Map(t.sorts, func(s *logic.Sort) poly.Poly { return s.Open })
	}
	cells := t.findCells()
	betweenLooks, mentioned := t.countPairs(built, cells.looks)
	built.Cells, built.Pairs = cells.cells, cells.pairs(built.Pool, len(built.StepSets), betweenLooks)
	for _, pred := range t.sentence.Preds {
		built = built.Times(t.unmentioned(pred, mentioned[pred]))
	}
	return built
}

// unmentioned returns the weight and the number of a predicate's atoms that
// belong to no cell and to no pair, given how many each pair has.
func (t *Tabulator) unmentioned(pred *logic.Pred, inPair int) (weight, count poly.Poly) {
	weight = t.marked(pred).Add(pred.False)
	if pred.Arity == 0 {
		if value, fixed := t.nullary[pred]; fixed {
			weight = t.weight(t.b.Atom(pred), value)
		}
		return weight, poly.One
	}
	if pred.Arity == 1 {
		return weight, nil
	}
	if pred.Atoms != nil {
		return weight, pred.Atoms.Sub(pred.Taken)
	}
	n := poly.Of(poly.N)
	return weight, n.Pow(pred.Arity).Sub(n).Sub(poly.Pairs.Mul(poly.Int(inPair))).Sub(pred.Taken)
}

// List writes the valid cells, one a line: their true atoms and their weight.
func (t *Tabulator) List() string {
	if t.Valid().Cmp(big.NewInt(table.MostCells)) > 0 {
		return fmt.Sprintf("  (more than %d, not listed)\n", table.MostCells)
	}
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	own := slices.DeleteFunc(slices.Clone(t.atoms), func(n *logic.Node) bool { return !slices.Contains(t.sentence.Preds, n.Pred) })
	count := 0
	t.profiles(own, nil, func(p profile) {
		var literals []string
		if p.sort < len(t.sorts) {
			literals = append(literals, t.b.Member(t.sorts[p.sort], logic.X).String())
		}
		for _, atom := range own {
			literals = append(literals, t.b.Signed(atom, p.values[atom]).String())
		}
		count++
		_, _ = fmt.Fprintf(w, "  %d\tweight %v\t%s\n", count, p.weight, cmp.Or(strings.Join(literals, " "), "true"))
	})
	_ = w.Flush() // a strings.Builder takes every write
	return text.String()
}
