package evidence

import (
	"fmt"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// A verdict is a truth value of Kleene's logic.
type verdict int8

const (
	no verdict = iota - 1
	maybe
	yes
)

func verdictOf(holds bool) verdict {
	if holds {
		return yes
	}
	return no
}

// stranger stands for any element that has no fact in common with the other variable's.
const stranger = -1

// A judge evaluates rules as far as the facts go.
type judge struct {
	*ir.Theory
	facts    []ir.Fact
	places   map[string]int
	stated   map[facts.Atom]int
	partners [][]int // of each constant, in binary facts
	likes    []int   // a few constants that differ in their facts alone

	elements map[string]int // of the variables
	read     []int          // the facts that the rule in hand has met
	closing  string         // a predicate whose being closed it has met
	steps    int
}

// Broken says so of each hard rule that facts show to be false, which makes the value 0.
func Broken(t *ir.Theory) (warnings []*ir.Error) {
	all, rules := facts.Split(t)
	rules = slices.DeleteFunc(rules, func(f *ir.Formula) bool { return f.Op == ir.Cardinality })
	if len(all) == 0 || len(rules) == 0 {
		return nil
	}
	j := newJudge(t, all)
	for _, rule := range rules {
		if j.breaks(rule, nil) {
			warnings = append(warnings, t.Source.Errorf(rule.Pos, "the evidence breaks this hard rule, so the value is 0: %s", j.reason()))
		}
	}
	return warnings
}

func newJudge(t *ir.Theory, all []ir.Fact) *judge {
	const mostLikes, stepsAFact, leastSteps = 64, 40, 1_000_000
	j := &judge{
		Theory: t, facts: all, places: facts.Places(t), stated: make(map[facts.Atom]int, len(all)), partners: make([][]int, len(t.Constants)),
		elements: map[string]int{}, steps: stepsAFact*len(all) + leastSteps,
	}
	profiles := make([]string, len(t.Constants))
	for i, fact := range all {
		j.stated[facts.AtomOf(fact.Pred, fact.Args...)] = i
		switch args := fact.Args; {
		case len(args) == 2 && args[0] != args[1]:
			j.partners[args[0]], j.partners[args[1]] = append(j.partners[args[0]], args[1]), append(j.partners[args[1]], args[0])
		case len(args) > 0:
			profiles[args[0]] += fact.Pred + map[bool]string{false: "!", true: " "}[fact.Holds]
		}
	}
	seen := map[string]int{}
	for constant, profile := range profiles {
		slices.Sort(j.partners[constant])
		j.partners[constant] = slices.Compact(j.partners[constant])
		seen[profile]++
		if profile != "" && seen[profile] <= 2 && len(j.likes) < mostLikes {
			j.likes = append(j.likes, constant)
		}
	}
	return j
}

// breaks looks for constants at which the leading quantifiers of a rule fail. Chosen has those so far.
func (j *judge) breaks(f *ir.Formula, chosen []int) bool {
	if j.steps < 0 {
		return false
	}
	if f.Op == ir.And {
		return slices.ContainsFunc(f.Args, func(part *ir.Formula) bool { return j.breaks(part, chosen) })
	}
	if f.Op != ir.Forall || len(chosen) == 2 {
		j.read, j.closing = j.read[:0], ""
		return j.value(f) == no && len(j.read) > 0
	}
	defer j.set(f.Var, j.elements[f.Var])
	breaksAt := func(constant int) bool {
		j.set(f.Var, constant)
		return facts.DomainAt(j.Homes, constant) == f.Domain && j.breaks(f.Args[0], append(chosen, constant))
	}
	if len(chosen) == 1 {
		first := chosen[0]
		return breaksAt(first) || slices.ContainsFunc(j.partners[first], breaksAt) || slices.Contains(j.likes, first) && slices.ContainsFunc(j.likes, breaksAt)
	}
	for constant := range j.Constants {
		if breaksAt(constant) {
			return true
		}
	}
	return false
}

func (j *judge) set(variable string, element int) { j.elements[variable] = element }

func (j *judge) element(term ir.Term) int {
	if term.Constant {
		return j.places[term.Name]
	}
	return j.elements[term.Name]
}

func (j *judge) value(f *ir.Formula) verdict {
	j.steps--
	switch f.Op {
	case ir.True, ir.False:
		return verdictOf(f.Op == ir.True)
	case ir.Atom:
		return j.atom(f)
	case ir.Equal:
		first, second := j.element(f.Terms[0]), j.element(f.Terms[1])
		if first == stranger || second == stranger {
			return maybe
		}
		return verdictOf(first == second)
	case ir.Not:
		return -j.value(f.Args[0])
	case ir.Implies:
		return max(-j.value(f.Args[0]), j.value(f.Args[1]))
	case ir.Iff:
		return j.value(f.Args[0]) * j.value(f.Args[1])
	case ir.And, ir.Or, ir.OneOf:
		var counts [3]int
		for _, arg := range f.Args {
			counts[j.value(arg)-no]++
		}
		return decide(f, counts, false)
	case ir.Forall, ir.Exists, ir.Count:
		return j.quantifier(f)
	}
	return maybe
}

func (j *judge) atom(f *ir.Formula) verdict {
	var few [2]int
	args := few[:0]
	for _, term := range f.Terms {
		args = append(args, j.element(term))
	}
	i, isStated := j.stated[facts.AtomOf(f.Pred, args...)]
	switch {
	case isStated && !j.facts[i].Unknown:
		j.read = append(j.read, i)
		return verdictOf(j.facts[i].Holds)
	case isStated || !slices.Contains(j.Closed, f.Pred):
		return maybe
	case slices.Contains(args, stranger) && (len(args) != 2 || args[0] == args[1] || f.Terms[0].Constant || f.Terms[1].Constant):
		return maybe
	}
	j.closing = f.Pred
	return no
}

// quantifier takes the elements that share a fact with the other variable's, and one stranger for all the rest.
func (j *judge) quantifier(f *ir.Formula) verdict {
	body := f.Args[0]
	outer, isPlain := j.outerOf(body, f.Var)
	if !isPlain || j.steps < 0 {
		return maybe
	}
	defer j.set(f.Var, j.elements[f.Var])
	var counts [3]int
	count := func(constant int) {
		if facts.DomainAt(j.Homes, constant) == f.Domain {
			j.set(f.Var, constant)
			read := len(j.read)
			v := j.value(body)
			counts[v-no]++
			if v == maybe {
				j.read = j.read[:read]
			}
		}
	}
	if outer == stranger {
		for constant := range j.Constants {
			count(constant)
		}
		return decide(f, counts, true)
	}
	count(outer)
	for _, partner := range j.partners[outer] {
		count(partner)
	}
	j.set(f.Var, stranger)
	return decide(f, counts, j.value(body) != verdictOf(f.Op == ir.Forall))
}

// outerOf returns the element of a body's other variable, if it has one, and whether the body is free of quantifiers.
func (j *judge) outerOf(f *ir.Formula, bound string) (outer int, isPlain bool) {
	outer, isPlain = stranger, f.Var == ""
	for _, term := range f.Terms {
		if !term.Constant && term.Name != bound {
			outer = j.elements[term.Name]
		}
	}
	for _, arg := range f.Args {
		inner, ok := j.outerOf(arg, bound)
		outer, isPlain = max(outer, inner), isPlain && ok
	}
	return outer, isPlain
}

// decide gives the verdict on a formula from the numbers of its operands that are false, open and true. With more, there may be any further ones.
func decide(f *ir.Formula, counts [3]int, more bool) verdict {
	fails, open, holds := counts[0], counts[1], counts[2]
	rel, k := f.Rel, f.K
	switch f.Op {
	case ir.And, ir.Forall:
		holds, rel, k = fails, ir.Eq, 0
	case ir.Or, ir.Exists:
		rel, k = ir.Ne, 0
	case ir.OneOf:
		rel, k = ir.Eq, 1
	}
	most := holds + open
	if more {
		most = max(most, k) + 1
	}
	at := func(count int) bool {
		return [...]bool{ir.Eq: count == k, ir.Ne: count != k, ir.Lt: count < k, ir.Le: count <= k, ir.Gt: count > k, ir.Ge: count >= k}[rel]
	}
	if rel == ir.Congruent || at(holds) != at(most) || at(holds) != at(min(max(k, holds), most)) {
		return maybe
	}
	return verdictOf(at(holds))
}

func (j *judge) reason() string {
	const most = 4
	var texts []string
	read := slices.Compact(slices.Sorted(slices.Values(j.read)))
	for _, i := range read[:min(len(read), most)] {
		texts = append(texts, describe(j.Theory, j.facts[i]))
	}
	if len(read) > most {
		texts = append(texts, fmt.Sprintf("%d more facts", len(read)-most))
	}
	if j.closing != "" {
		texts = append(texts, j.closing+" is closed")
	}
	return strings.Join(texts, ", and ")
}
