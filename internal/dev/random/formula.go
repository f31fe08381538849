package random

import (
	"fmt"
	"slices"
	"strings"
)

// In this file a scope lists the variables that a formula may use, at most
// two, the innermost last. Formulas come bracketed, fit for any context.

// sentence returns a closed formula, mostly of a shape that leaves some models
// and rules out others.
func (w *writer) sentence() string {
	x, xy := []string{"x"}, []string{"x", "y"}
	return w.choose(
		alternative{true, 2, func() string { return "forall x: " + w.clause(x) }},
		alternative{true, 5, func() string { return "forall x, y: " + w.clause(xy) }},
		alternative{true, 5, func() string { return "forall x: " + w.quantified(x, w.below(2)) }},
		alternative{true, 2, func() string { return w.quantified(nil, 1+w.below(2)) }},
		alternative{w.Nesting, 4, func() string {
			return "forall x: " + w.formula(x, 0) + pick(w.dice, " -> ", " | ", " <-> ") + w.quantified(x, w.below(3))
		}},
		alternative{w.Nesting, 2, func() string { return w.join(w.formula(nil, w.below(3)), w.formula(nil, 1)) }},
		alternative{w.Cardinalities, 2, w.cardinality},
	)
}

func (w *writer) clause(scope []string) string {
	return "(" + w.formula(scope, w.below(2)) + pick(w.dice, " -> ", " | ") + w.formula(scope, w.below(2)) + ")"
}

func (w *writer) join(left, right string) string {
	return "(" + left + pick(w.dice, " | ", " -> ", " & ", " <-> ", " | ", " -> ") + right + ")"
}

func (w *writer) formula(scope []string, depth int) string {
	if depth <= 0 {
		return w.sign(w.leaf(scope))
	}
	operand := func() string { return w.formula(scope, w.below(depth)) }
	return w.choose(
		alternative{true, 8, func() string { return w.join(operand(), operand()) }},
		alternative{true, 1, func() string { return "~" + w.join(operand(), operand()) }},
		alternative{w.Nesting, 3, func() string { return w.sign(w.quantified(scope, depth-1)) }},
		alternative{w.OneOf, 1, func() string {
			operands := make([]string, pick(w.dice, 2, 3, 3, 1))
			for i := range operands {
				operands[i] = operand()
			}
			return "oneof(" + strings.Join(operands, ", ") + ")"
		}},
	)
}

// quantified returns a formula that starts with a quantifier. Its body keeps at
// most one variable of the scope.
func (w *writer) quantified(scope []string, depth int) string {
	var inner []string
	if len(scope) > 0 && (!w.Nesting || !w.oneIn(8)) {
		inner = []string{pick(w.dice, scope...)}
	}
	names := []string{"x", "y"}
	if w.Nesting && w.oneIn(6) {
		names = []string{"z", "y", "x"}
	}
	variable := names[slices.IndexFunc(names, func(name string) bool { return !slices.Contains(inner, name) })]
	counting := w.counters > 0 && (len(inner) > 0 && w.Counting || len(inner) == 0 && w.ClosedCounting)
	quantifier := w.choose(
		alternative{true, 3, func() string { return "exists" }},
		alternative{true, 1, func() string { return "forall" }},
		alternative{counting, 7, func() string { w.counters--; return w.countingQuantifier(w.Mod, 1, 1, 2, 1, 1, 2, 1, 2, 0, 3) }},
	)
	if unused := w.Nesting && len(inner) > 0 && w.oneIn(16); !unused {
		inner = append(inner, variable)
	}
	return fmt.Sprintf("(%s %s: %s)", quantifier, variable, w.body(inner, depth))
}

// body mostly includes an atom, so that the structure has a say in a quantifier's count.
func (w *writer) body(scope []string, depth int) string {
	switch {
	case w.oneIn(5):
		return w.formula(scope, depth)
	case depth == 0:
		return w.sign(w.atom(scope))
	}
	return w.join(w.sign(w.atom(scope)), w.formula(scope, depth-1))
}

// countingQuantifier returns "exists" with a comparison to one of bounds, or with a congruence.
func (d dice) countingQuantifier(mod bool, bounds ...int) string {
	if mod && d.oneIn(5) {
		modulus := pick(d, 2, 3, 2, 3, 2, 1)
		return fmt.Sprintf("exists=%d mod %d", d.below(modulus), modulus)
	}
	comparison, k := d.comparison(), pick(d, bounds...)
	if k == 0 && (comparison == "<" || comparison == ">=") && !d.oneIn(4) {
		k = 1 // at 0 these two are constant
	}
	return fmt.Sprintf("exists%s%d", comparison, k)
}

func (w *writer) leaf(scope []string) string {
	terms := len(scope) + len(w.constants)
	nullary := slices.ContainsFunc(w.predicates, func(p predicate) bool { return p.arity == 0 })
	relate := func(format string) string {
		t := w.terms(scope, 2)
		return fmt.Sprintf(format, t[0], t[1])
	}
	return w.choose(
		alternative{terms > 0 || nullary, 40, func() string { return w.atom(scope) }},
		alternative{len(scope) == 0, 30, func() string { return w.quantified(nil, w.below(2)) }},
		alternative{w.Cardinalities && len(scope) == 0, 20, w.cardinality},
		alternative{w.Cardinalities, 1, w.cardinality},
		alternative{w.Equality && terms > 1, 5, func() string { return relate(pick(w.dice, "(%s = %s)", "(%s != %s)")) }},
		alternative{w.order != "" && terms > 1, 12, func() string {
			return relate("(%s " + pick(w.dice, "<", "<=", ">", ">=") + " %s)")
		}},
		alternative{w.order != "" && w.Steps && terms > 1, 10, func() string {
			return relate("(%s = %s + " + pick(w.dice, "1", "1", "2", "1", "1", "2", "0", "3") + pick(w.dice, ")", " mod n)"))
		}},
		alternative{true, 1, func() string { return pick(w.dice, "true", "false") }},
	)
}

// atom favours the predicates that can use the whole scope.
func (w *writer) atom(scope []string) string {
	var candidates []predicate
	for _, p := range w.predicates {
		if p.arity == 0 || len(scope)+len(w.constants) > 0 {
			candidates = append(candidates, p)
		}
		if len(scope) > 0 && min(p.arity, 2) == len(scope) {
			candidates = append(candidates, p, p, p, p)
		}
	}
	p := pick(w.dice, candidates...)
	w.used[p.name] = true
	if p.arity == 0 {
		return p.name
	}
	return p.name + "(" + strings.Join(w.terms(scope, p.arity), ", ") + ")"
}

// terms returns arguments for an atom. They mostly run through the scope.
func (w *writer) terms(scope []string, count int) []string {
	terms := make([]string, count)
	start := w.below(2)
	for i := range terms {
		switch {
		case len(scope) == 0 || len(w.constants) > 0 && w.oneIn(pick(w.dice, 2, 4*len(scope))):
			terms[i] = pick(w.dice, w.constants...)
		case w.oneIn(10):
			terms[i] = pick(w.dice, scope...)
		default:
			terms[i] = scope[(start+i)%len(scope)]
		}
	}
	return terms
}

func (w *writer) cardinality() string {
	size := func() string { return "|" + w.predicateName() + "|" }
	left := w.choose(
		alternative{true, 6, size},
		alternative{true, 1, func() string { return pick(w.dice, "2*", "1/2*", "3*") + size() }},
		alternative{true, 2, func() string { return size() + pick(w.dice, " + ", " - ", " - 2*", " + 3/2*") + size() }},
	)
	if w.Mod && w.oneIn(5) {
		return fmt.Sprintf("(%s = %s mod %d)", left, pick(w.dice, "0", "1", "n", "2"), pick(w.dice, 2, 3))
	}
	right := w.choose(
		alternative{true, 4, func() string { return pick(w.dice, "1", "2", "2", "3", "0") }},
		alternative{true, 5, func() string {
			return pick(w.dice, "n", "n - 1", "n", "n/2", "n*(n-1)/2", "2*n - 3", "n^2 - 2*n")
		}},
		alternative{true, 1, func() string { return size() + pick(w.dice, " + 1", " - 1", "") }},
	)
	return "(" + left + " " + w.comparison() + " " + right + ")"
}
