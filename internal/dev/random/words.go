package random

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// Words generates ordered files over unary predicates, with steps, circles, counts of earlier
// and later elements, and at times a relation between neighbours. They ground at n = 7 or so.
func Words() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		w := wordWriter{dice: dice{t}}
		w.circle, w.related = w.oneIn(3), w.oneIn(4)
		var file lines
		if w.oneIn(6) {
			file.add("order all\nconstant a, b\n%s", pick(w.dice, "a < b", "~(b = a + 1)", "P(a) & ~Q(b)", "exists x: x = a + 1 & P(x)"))
		} else {
			file.add("order fixed")
		}
		file.add("predicate P/1\npredicate Q/1")
		if w.related {
			file.add("forall x, y: E(x, y) -> %s%s", w.step("x", "y"), pick(w.dice, "", " | "+w.step("y", "x")))
			file.add("weight %s = %s", w.sign("E"), pick(w.dice, "1", "2", "-1/3"))
		}
		for range 1 + w.below(2) {
			file.add("%s x: %s", pick(w.dice, "forall", "forall", "forall", "exists", "exists=2"), w.about("x", "y", 2))
		}
		if w.oneIn(3) {
			file.add("weight %s = %s", w.sign("P"), w.weight())
		}
		if w.oneIn(5) {
			file.add("soft %s: %s & %s", pick(w.dice, w.exactFactor(), "0.5"), w.step("x", "y"), w.pair("x", "y", 0))
		}
		for w.oneIn(3) {
			file.add("%s %s", pick(w.dice, "|P|", "|Q|", "|P| + |Q|", "|P| - |Q|", "2*|P|"), pick(w.dice, "= 2", "<= 2", ">= 1", "= n - 2", "!= 1", "= 1 mod 2"))
		}
		if w.oneIn(6) {
			file.add("%s", pick(w.dice, "distribution P", "query q: exists x: "+w.about("x", "y", 1)))
		}
		return file.String()
	})
}

type wordWriter struct {
	dice
	circle, related bool
}

func (w wordWriter) step(from, to string) string {
	step := fmt.Sprintf("%s = %s + %d", to, from, pick(w.dice, 1, 1, 1, 2, 2, 3))
	if w.circle && !w.oneIn(4) {
		step += " mod n"
	}
	return step
}

// about writes a formula in x, whose quantifiers bind y.
func (w wordWriter) about(x, y string, depth int) string {
	letter := w.sign(pick(w.dice, "P", "Q") + "(" + x + ")")
	if depth == 0 || depth == 1 && w.oneIn(2) {
		return letter
	}
	quantifier := pick(w.dice, "exists", "exists", "exists", "exists=1", "exists<=1", "exists>=2", "exists=1 mod 2", "exists=0 mod 3")
	place := pick(w.dice, w.step(x, y), w.step(y, x), w.step(x, y), y+" < "+x, x+" <= "+y, "~("+w.step(x, y)+")", "("+w.step(x, y)+" | "+w.step(y, x)+")")
	return fmt.Sprintf("(%s %s %s)", letter, pick(w.dice, "->", "|", "<->", "&", "->"), w.sign(fmt.Sprintf("(%s %s: %s & %s)", quantifier, y, place, w.pair(x, y, depth-1))))
}

func (w wordWriter) pair(x, y string, depth int) string {
	return w.choose(
		alternative{true, 4, func() string { return w.about(y, x, depth) }},
		alternative{true, 2, func() string {
			return fmt.Sprintf("(%s %s %s)", w.about(x, y, 0), pick(w.dice, "<->", "|"), w.about(y, x, depth))
		}},
		alternative{w.related, 6, func() string { return pick(w.dice, "E("+x+", "+y+")", "E("+y+", "+x+")", "~E("+x+", "+y+")") }},
	)
}

// Arrangements generates rows of things of a few kinds, or of named people, under rules that treat them alike or nearly so.
func Arrangements() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		w := wordWriter{dice: dice{t}}
		w.circle = w.oneIn(3)
		var file lines
		step := w.step("x", "y")
		if w.oneIn(3) {
			file.add("order all\nconstant a, b, c, d")
			for _, couple := range [][2]string{{"a", "b"}, {"b", "a"}, {"c", "d"}, {"d", "c"}} {
				if !w.oneIn(8) {
					file.add("~(%s)", strings.NewReplacer("x", couple[0], "y", couple[1]).Replace(step))
				}
			}
			return file.String()
		}
		kinds := []string{"A", "B", "C"}
		file.add("order fixed\nforall x: oneof(A(x), B(x), C(x)%s)", pick(w.dice, "", ", D(x)"))
		rule := pick(w.dice, "~(K(x) & K(y))", "~(K(x) & K(y))", "K(x) -> K(y) | (exists x: x < y & ~K(x))", "~(K(x) & L(y))")
		for i, kind := range kinds {
			if !w.oneIn(8) {
				file.add("forall x, y: %s -> (%s)", step, strings.NewReplacer("K", kind, "L", kinds[(i+1)%3]).Replace(rule))
			}
			file.add("|%s| %s", kind, pick(w.dice, "= 1", "= 2", "<= 2", "= 1"))
			if w.oneIn(8) {
				file.add("weight %s = %s", kind, w.weight())
			}
		}
		return file.String()
	})
}

// Sparse generates files without counting quantifiers whose relations have few atoms, or sizes that determine each other.
func Sparse() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		var file lines
		file.add("%s", pick(d,
			"forall x, y: E(x, y) <-> F(y, x)",
			"forall x, y: E(x, y) <-> ~F(x, y)",
			"forall x, y: oneof(E(x, y), F(x, y), P(x) & P(y))",
			"forall x, y: (E(x, y) <-> E(y, x)) & (F(x, y) <-> E(x, y) & x != y)",
			"forall x, y: (F(x, y) <-> x = y & P(x)) & (E(x, y) & P(x) -> P(y))",
		))
		file.add("predicate P/1")
		rules := []string{
			"forall x: exists y: E(x, y)", "forall x: ~E(x, x)", "forall x: P(x) -> exists y: E(y, x) & ~P(y)", "forall x, y: P(x) & ~P(y) -> E(x, y)",
			"forall x: exists=1 mod 2 y: E(x, y)", "constant a\nP(a)", "soft 0.7: E(x, y) & P(x)", "weight E = " + d.weight(), "weight ~F = " + d.weight(),
			"|P| " + d.comparison() + " 1", "|E| + |G| <= 3\npredicate G/2", "distribution F",
		}
		for range d.below(4) {
			i := d.below(len(rules))
			file.add("%s", rules[i])
			rules = slices.Delete(rules, i, i+1)
		}
		file.add("|E| %s", pick(d, "= 2", "= n", "<= 3", "= 4", "< n", "= 0 mod 2"))
		if !d.oneIn(4) {
			file.add("|F| %s %s", d.comparison(), pick(d, "2", "n", "n*n - 2", "n*n - n"))
		}
		return file.String()
	})
}
