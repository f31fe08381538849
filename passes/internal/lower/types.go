package lower

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/logic"
)

// An element's type says which bodies of some closed quantifiers it satisfies.
// Where the bodies put thresholds on one count, few types are possible, and the
// sentence depends only on how many elements each has. Written as a sum of cases
// that each fix the sizes of some types, it has no case that is empty or repeats
// another: "one player alone has the top score" is one case for each score.

const (
	mostTypes     = 60 // each at most doubles a coefficient
	mostTypeSteps = 200_000
)

// globalsAndCounts returns the global subformulas of n, and the bodies of its other quantifiers.
func globalsAndCounts(n *logic.Node) []*logic.Node {
	keys := globalsOf(n)
	logic.Walk(func(n *logic.Node) {
		if n.Op == logic.OpCount && n.Free != 0 {
			keys = append(keys, n.Kids[0])
		}
	}, n)
	return keys
}

// byTypes returns the cases of a sentence by the sizes of types, if they are cheaper than those of split.
func (p *Problem) byTypes(sentence *logic.Node) ([]Case, bool) {
	closed := globalsOf(sentence)
	isPlain := func(n *logic.Node) bool {
		return n.Op == logic.OpCount && n.Condition.Rel != plan.Congruent && !n.Kids[0].HasGlobal
	}
	if !p.Uses("thresholds") || len(closed) < 2 || slices.ContainsFunc(closed, func(n *logic.Node) bool { return !isPlain(n) }) ||
		len(logic.Components(closed, globalsAndCounts)) == len(closed) {
		return nil, false
	}
	var cases, others []Case
	err := limit.Catch(func() error {
		e := &expansion{Problem: p, closed: closed, known: map[string]sizeSum{}}
		e.findTypes(logic.Map(closed, func(n *logic.Node) *logic.Node { return n.Kids[0] }), table.Numbering[string]{})
		cases = e.casesOf(e.expand(0, sentence, make([]int, len(closed))))
		return nil
	})
	if err != nil {
		return nil, false
	}
	err = limit.Catch(func() error { others = p.split(sentence, nil); return nil })
	price, statistics := priceOf(cases)
	otherPrice, otherStatistics := priceOf(others)
	return cases, err != nil || price < otherPrice && statistics <= otherStatistics
}

// priceOf weighs cases by their statistics, and returns the most that one has.
func priceOf(cases []Case) (price float64, most int) {
	const perStatistic = 4
	for _, c := range cases {
		statistics := map[string]bool{}
		for _, fact := range c.Facts.Conjuncts() {
			if n, _ := fact.Literal(); n.Op == logic.OpTest {
				statistics[n.Test.Statistic.Key()] = true
			}
		}
		price, most = price+math.Pow(perStatistic, float64(len(statistics))), max(most, len(statistics))
	}
	return price, most
}

type expansion struct {
	*Problem
	closed []*logic.Node
	types  [][]bool // whether each satisfies each body
	known  map[string]sizeSum
	steps  int
}

// A sizeSum has the coefficients of cases. A key has a rune for each type: 0 for any size, else the size plus 1.
type sizeSum map[string]int64

func (e *expansion) spend(steps int) {
	e.steps += steps
	limit.Check("the work on types", e.steps, mostTypeSteps)
}

// findTypes gives values to the parts of the bodies, and to all thresholds on one count at once.
func (e *expansion) findTypes(bodies []*logic.Node, seen table.Numbering[string]) {
	b := e.B
	e.spend(len(bodies))
	_, isNew := seen.Of(fmt.Sprint(logic.Map(bodies, func(n *logic.Node) int { return n.ID })))
	if !isNew {
		return
	}
	leaves := logic.Leaves(bodies...)
	if len(leaves) == 0 {
		e.types = append(e.types, logic.Map(bodies, func(n *logic.Node) bool { return n == b.True }))
		limit.Check("the number of types", len(e.types), mostTypes)
		return
	}
	first := leaves[0]
	options := []map[*logic.Node]*logic.Node{{first: b.False}, {first: b.True}}
	if first.Op == logic.OpCount {
		leaves = slices.DeleteFunc(leaves, func(n *logic.Node) bool { return n.Op != logic.OpCount || n.Kids[0] != first.Kids[0] })
		period, largest := logic.Reach(logic.Map(leaves, func(n *logic.Node) logic.Condition { return n.Condition }))
		options = nil
		for count := range largest + period + 1 {
			values := map[*logic.Node]*logic.Node{}
			for _, leaf := range leaves {
				values[leaf] = b.Bool(leaf.Condition.Accepts(count))
			}
			options = append(options, values)
		}
	}
	for _, values := range options {
		e.findTypes(logic.Map(bodies, func(n *logic.Node) *logic.Node { return b.Substitute(n, values) }), seen)
	}
}

// expand writes a sentence by the sizes of the types from one on, given what the earlier ones count for each quantifier.
func (e *expansion) expand(from int, sentence *logic.Node, counts []int) sizeSum {
	sentence, counts, most := e.decide(from, sentence, counts)
	switch {
	case sentence == e.B.False:
		return nil
	case from == len(e.types):
		return sizeSum{"": 1}
	}
	key := fmt.Sprint(from, sentence.ID, counts)
	if sum, ok := e.known[key]; ok {
		return sum
	}
	with := func(size int) sizeSum {
		next := slices.Clone(counts)
		for q, satisfies := range e.types[from] {
			if satisfies {
				next[q] += size
			}
		}
		return e.expand(from+1, sentence, next)
	}
	sum, many := sizeSum{}, with(most+1)
	add := func(head int, terms sizeSum, sign int64) {
		e.spend(len(terms) + 1)
		for rest, coef := range terms {
			sum[string(rune(head))+rest] += sign * coef
		}
	}
	add(0, many, 1)
	for size := 0; size <= most; size++ {
		add(size+1, with(size), 1)
		add(size+1, many, -1)
	}
	maps.DeleteFunc(sum, func(_ string, coef int64) bool { return coef == 0 })
	e.known[key] = sum
	return sum
}

// decide puts in the quantifiers that the types from one on cannot change, and forgets their
// counts. It also returns the size past which the first of those types changes nothing more, or -1.
func (e *expansion) decide(from int, sentence *logic.Node, counts []int) (_ *logic.Node, open []int, most int) {
	values := map[*logic.Node]bool{}
	for q, n := range e.closed {
		if counts[q] > n.Condition.K || !slices.ContainsFunc(e.types[from:], func(t []bool) bool { return t[q] }) {
			values[n] = n.Condition.Accepts(counts[q])
		}
	}
	sentence, open, most = e.B.Assign(sentence, values), make([]int, len(counts)), -1
	for _, n := range logic.Leaves(sentence) {
		q := slices.Index(e.closed, n)
		open[q] = counts[q]
		if e.types[from][q] {
			most = max(most, n.Condition.K-counts[q])
		}
	}
	return sentence, open, most
}

func (e *expansion) casesOf(sum sizeSum) []Case {
	b := e.B
	b.Pos = e.closed[0].Pos
	types := logic.Map(e.types, func(satisfies []bool) *logic.Node {
		var literals []*logic.Node
		for q, n := range e.closed {
			literals = append(literals, b.Signed(n.Kids[0], satisfies[q]))
		}
		return b.And(literals...)
	})
	var cases []Case
	for _, key := range slices.Sorted(maps.Keys(sum)) {
		var facts []*logic.Node
		for t, head := range []rune(key) {
			size := logic.Condition{Rel: plan.Equal, K: int(head) - 1}
			if head > 0 {
				facts = append(facts, e.asFact(b.Count(logic.X, size, types[t])))
			}
		}
		cases = append(cases, Case{poly.Rat(big.NewRat(sum[key], 1)), b.And(facts...)})
	}
	return cases
}

func (e *expansion) asFact(size *logic.Node) *logic.Node {
	if size.Op == logic.OpCount && !size.IsForall() {
		return e.asCardinality(size)
	}
	return size
}
