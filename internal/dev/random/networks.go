package random

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"
)

// ruleShapes are those of Markov logic, each as often as it is drawn. U and V stand for literals over one element, and R for a relation.
var ruleShapes = []string{
	"U(x)", "U(x)", "U(x)", "R(x, y)", "R(x, y)", "U(x) -> V(x)", "U(x) -> V(x)",
	"R(x, y) & U(x) -> U(y)", "R(x, y) & U(x) -> U(y)", "R(x, y) & U(x) -> U(y)", "R(x, y) & U(x) -> U(y)",
	"R(x, y) & U(x) -> V(y)", "R(x, y) & U(x) -> V(y)", "R(x, y) & U(x) -> V(y)", "R(x, y) & U(x) -> V(y)",
	"R(x, y) & U(x) & U(y) -> V(y)", "U(x) & V(y) -> R(x, y)", "U(x) & V(y) -> R(x, y)", "R(x, y) -> R(y, x)", "R(x, y) -> (U(x) <-> V(y))",
}

// softRules declares some predicates and writes rules over them. below draws a number under its argument.
func softRules(below func(int) int, unary, binary, rules int, weight func() string) *lines {
	file := &lines{}
	for i := range unary {
		file.add("predicate P%d/1", i)
	}
	for i := range binary {
		file.add("predicate R%d/2", i)
	}
	literal := func() string { return fmt.Sprint([]string{"P", "P", "P", "~P"}[below(4)], below(unary)) }
	for range rules {
		names := strings.NewReplacer("U", literal(), "V", literal(), "R", fmt.Sprint("R", below(binary)))
		file.add("soft %s: %s", weight(), names.Replace(ruleShapes[below(len(ruleShapes))]))
	}
	return file
}

// Network returns a Markov logic network of 3 to 5 unary predicates, 1 or 2 binary ones, 5 to 10 rules with weights from −2 to 2, and a query.
func Network(seed int) string {
	r := rand.New(rand.NewPCG(uint64(seed), 0))
	file := softRules(r.IntN, 3+r.IntN(3), 1+r.IntN(2), 5+r.IntN(6), func() string { return fmt.Sprintf("%.2f", 4*r.Float64()-2) })
	file.add("constant ann\nquery q: P0(ann)")
	return file.String()
}

// SmallNetworks generates networks with rational weights, and with what may hurt pruning: zeros,
// signs, weights near 1, equal peaks, rare events, evidence and cardinalities.
func SmallNetworks() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		file := softRules(d.below, 2+d.below(2), 1, 2+d.below(4), func() string {
			return "ln(" + pick(d, "2", "3", "1/2", "1/5", "9/8", "15/16", "7", "3/2", "21/20") + ")"
		})
		file.add("constant a, b")
		if d.oneIn(2) {
			file.add("weight %s", pick(d, "P0 = -1", "~P1 = -2/3", "R0 = -3", "P1 = 1/1000000", "R0 = 1/20"))
		}
		for range d.below(3) {
			file.add("%s", pick(d,
				"forall x, y: R0(x, y) & P0(x) -> ~P0(y)", "forall x, y: P0(x) & P1(y) -> x = y", "forall x: exists y: R0(x, y) & P1(y)",
				"soft ln(3): R0(x, y) -> (P0(x) <-> P0(y))", "exists x: P0(x) & ~P1(x)", "|P0| <= n/2", "|P0| = |P1|", "P0(a)", "P1(a) & ~P0(b)",
			))
		}
		for i := range d.below(4) {
			file.add("query q%d: %s", i, pick(d,
				"P0(a)", "P1(b) | ~P0(b)", "P0(a) & P1(b)", "R0(a, b)", "R0(b, a) & P0(a) -> P1(b)", "R0(a, a)", "P0(a) <-> P0(b)",
				"forall x: P0(x) <-> P1(x)", "|P0| > n/2", "exists y: R0(a, y) & ~P0(y)",
			))
		}
		if d.oneIn(6) {
			file.add("constant c, d, e\nP0(c) & P0(d) & ~P1(d) & P1(e)")
		}
		if d.oneIn(5) {
			file.add("distribution P0")
		}
		return file.String()
	})
}

// NamedInGraphs generates graphs with conditions on degrees, and something about one or two of their vertices.
func NamedInGraphs() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		g := graph{d, d.oneIn(5), true}
		return g.file() + "constant a, b\n" + pick(d,
			"query q: C(a)", "query q: C(a) & C(b)", "query q: C(a) & ~C(b)", "C(a)\nquery q: C(b)", "query q: E(a, a) | ~C(a)",
			"query q: exists=1 y: E(a, y)", "~C(a) & ~C(b)", "soft ln(3): C(a)",
			"query q: E(a, b)", "query q: ~E(b, a) | C(a)", "soft ln(1/2): E(a, b) & C(b)",
		) + "\n"
	})
}

// Tallies generates files whose elements and pairs do not interact, with bounds on several sizes.
func Tallies() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		var file lines
		file.add("predicate A/1\npredicate B/1\npredicate C/1\npredicate E/2\nconstant a")
		for range d.below(4) {
			file.add("%s", pick(d,
				"forall x: A(x) | B(x) | C(x)", "forall x: A(x) -> ~B(x)", "forall x: C(x) <-> (A(x) <-> B(x))", "A(a) | C(a)",
				"forall x, y: E(x, y) -> E(y, x) & x != y", "soft ln(3): A(x) & C(x)", "soft ln(1/1000000): B(x) & ~C(x)",
			))
		}
		if d.oneIn(2) {
			file.add("weight %s", pick(d, "A = -2", "B = 1/7", "E = 3/2", "~C = -1/3", "A = 1000"))
		}
		bound := func() string {
			relation := pick(d, "<=", ">", ">=", "<", "=")
			if d.oneIn(5) {
				return "|E| " + relation + " " + pick(d, "n", "4*n", "6")
			}
			return pick(d, "|A|", "|B|", "|C|", "|A| + 2*|B|", "|A| - |C|") + " " + relation + " " + pick(d, "n/2", "n/4", "3", "n - 1")
		}
		if d.oneIn(2) {
			file.add("%s", bound())
		}
		file.add("query q: %s %s %s", bound(), pick(d, "&", "|"), bound())
		return file.String()
	})
}
