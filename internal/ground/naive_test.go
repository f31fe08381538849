package ground

import (
	"flag"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/internal/dev/random"
	"github.com/c2gen/c2gen/ir"
)

// A structure is one row of the truth table. The constants are its first
// elements, and it is the order that varies, the opposite of what Count does.
type structure struct {
	theory *ir.Theory
	n      int
	place  []int
	truth  map[string][]bool // by the elements, read as a number in base n
}

func power(n, exponent int) int {
	if exponent == 0 {
		return 1
	}
	return n * power(n, exponent-1)
}

func countTrue(values []bool) (count int) {
	for _, v := range values {
		if v {
			count++
		}
	}
	return count
}

func rat(x int) *big.Rat { return big.NewRat(int64(x), 1) }

func related(f *ir.Formula, difference *big.Rat) bool {
	if f.Rel == ir.Congruent {
		return difference.Quo(difference, rat(f.Modulus)).IsInt()
	}
	s := difference.Sign()
	return [...]bool{ir.Eq: s == 0, ir.Ne: s != 0, ir.Lt: s < 0, ir.Le: s <= 0, ir.Gt: s > 0, ir.Ge: s >= 0}[f.Rel]
}

// everywhere evaluates f under every assignment to variables.
func (s *structure) everywhere(f *ir.Formula, variables []string, env map[string]int) (values []bool) {
	if len(variables) == 0 {
		return []bool{s.holds(f, env)}
	}
	for e := range s.n {
		inner := map[string]int{}
		maps.Copy(inner, env)
		inner[variables[0]] = e
		values = append(values, s.everywhere(f, variables[1:], inner)...)
	}
	return values
}

func (s *structure) holds(f *ir.Formula, env map[string]int) bool {
	var at []int
	index := 0
	for _, term := range f.Terms {
		e := env[term.Name]
		if term.Constant {
			e = slices.Index(s.theory.Constants, term.Name)
		}
		at, index = append(at, s.place[e]), index*s.n+e
	}
	var values []bool
	if f.Var != "" {
		values = s.everywhere(f.Args[0], []string{f.Var}, env)
	} else {
		for _, arg := range f.Args {
			values = append(values, s.holds(arg, env))
		}
	}
	switch count := countTrue(values); f.Op {
	case ir.Atom:
		return s.truth[f.Pred][index]
	case ir.Equal:
		return at[0] == at[1]
	case ir.Less:
		return at[0] < at[1]
	case ir.Step:
		return at[1] == at[0]+f.Offset || f.Cyclic && (at[0]+f.Offset-at[1])%s.n == 0
	case ir.Cardinality:
		difference := new(big.Rat)
		for _, size := range f.Sizes {
			difference.Add(difference, new(big.Rat).Mul(size.Coef, rat(countTrue(s.truth[size.Pred]))))
		}
		for i, coef := range f.Right {
			difference.Sub(difference, new(big.Rat).Mul(coef, rat(power(s.n, i))))
		}
		return related(f, difference)
	case ir.Not:
		return count == 0
	case ir.And, ir.Forall:
		return count == len(values)
	case ir.Or, ir.Exists:
		return count > 0
	case ir.Implies:
		return !values[0] || values[1]
	case ir.Iff:
		return values[0] == values[1]
	case ir.OneOf:
		return count == 1
	case ir.Count:
		return related(f, rat(count-f.K))
	}
	return f.Op == ir.True
}

func (s *structure) weight() term {
	w := term{rat(1), rat(0)}
	for _, p := range s.theory.Predicates {
		for _, value := range s.truth[p.Name] {
			if value {
				w.coef.Mul(w.coef, p.True)
			} else {
				w.coef.Mul(w.coef, p.False)
			}
		}
	}
	for _, soft := range s.theory.Softs {
		for range countTrue(s.everywhere(soft.Formula, soft.Vars, nil)) {
			if soft.Exponential {
				w.exponent.Add(w.exponent, soft.Weight)
			} else {
				w.coef.Mul(w.coef, soft.Weight)
			}
		}
	}
	return w
}

func orders(n int, order ir.Order) (all [][]int) {
	if n == 0 {
		return [][]int{nil}
	}
	for _, shorter := range orders(n-1, order) {
		for i := range n {
			if order == ir.OrderAll || i == n-1 {
				all = append(all, slices.Insert(slices.Clone(shorter), i, n-1))
			}
		}
	}
	return all
}

func groundAtoms(t *ir.Theory, n int) (count int) {
	for _, p := range t.Predicates {
		count += power(n, p.Arity)
	}
	return count
}

func eachModel(t *ir.Theory, n int, visit func(*structure)) {
	for row := range 1 << groundAtoms(t, n) {
		s := &structure{theory: t, n: n, truth: map[string][]bool{}}
		for _, p := range t.Predicates {
			for range power(n, p.Arity) {
				s.truth[p.Name] = append(s.truth[p.Name], row%2 == 1)
				row /= 2
			}
		}
		for _, s.place = range orders(n, t.Order) {
			if s.holds(&ir.Formula{Op: ir.And, Args: t.Sentences}, nil) {
				visit(s)
			}
		}
	}
}

func countByTruthTable(t *ir.Theory, n int) *Result {
	var all []term
	queries := make([][]term, len(t.Queries))
	bySizes := map[[2]int][]term{}
	eachModel(t, n, func(s *structure) {
		w := s.weight()
		all = append(all, w)
		for i, q := range t.Queries {
			if s.holds(q.Sentence, nil) {
				queries[i] = append(queries[i], w)
			}
		}
		var sizes [2]int
		for i, name := range t.Distribution {
			sizes[i] = countTrue(s.truth[name])
		}
		bySizes[sizes] = append(bySizes[sizes], w)
	})
	result := &Result{Value: newNumber(all)}
	for _, terms := range queries {
		result.Queries = append(result.Queries, newNumber(terms))
	}
	for sizes, terms := range bySizes {
		if weight := newNumber(terms); len(t.Distribution) > 0 && !weight.IsZero() {
			result.Distribution = append(result.Distribution, Row{sizes[:len(t.Distribution)], weight})
		}
	}
	slices.SortFunc(result.Distribution, func(a, b Row) int { return slices.Compare(a.Sizes, b.Sizes) })
	return result
}

var tableAtoms = flag.Int("table.atoms", 10, "the most ground atoms in a truth table")

func TestAgreesWithTruthTable(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		theory := parse(rt, random.Theory(random.All).Draw(rt, "file"))
		for n := len(theory.Constants); n <= 4 && groundAtoms(theory, n) <= *tableAtoms; n++ {
			got, err := Count(t.Context(), theory, n)
			if err != nil {
				rt.Fatalf("n = %d: %v", n, err)
			}
			if want := countByTruthTable(theory, n); fmt.Sprint(got) != fmt.Sprint(want) {
				rt.Fatalf("n = %d: got %v, want %v", n, got, want)
			}
		}
	})
}
