package random

import (
	"fmt"

	"pgregory.net/rapid"
)

// Graph generates files about graphs and digraphs with conditions on degrees,
// colours, weights and sizes. They have no order and exact weights, and so few
// cells and counters that every kernel can reach n = 10 to 30.
func Graph() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string { return newGraph(dice{t}).file() })
}

// GraphSplit generates a file as Graph does, and a further sentence.
func GraphSplit() *rapid.Generator[Split] {
	return rapid.Custom(func(t *rapid.T) Split {
		g := newGraph(dice{t})
		return Split{g.file(), g.sentence()}
	})
}

// A graph has edges E and, if coloured, a set C of vertices.
type graph struct {
	dice
	directed, coloured bool
}

func newGraph(d dice) graph { return graph{d, d.oneIn(3), d.oneIn(2)} }

func (g graph) file() string {
	var file lines
	if !g.oneIn(4) {
		file.add("forall x: ~E(x, x)")
	}
	if !g.directed {
		file.add("forall x, y: E(x, y) -> E(y, x)")
	} else if g.oneIn(4) {
		file.add("forall x, y: E(x, y) & x != y -> ~E(y, x)")
	}
	g.degrees(&file)
	if g.coloured {
		g.colours(&file)
	}
	if g.oneIn(3) {
		file.add("weight E = %s", pick(g.dice, "2", "1/2", "-1", "3/2"))
	}
	if g.oneIn(8) {
		file.add("weight ~E = %s", pick(g.dice, "2", "1/3", "-1"))
	}
	if g.oneIn(5) {
		file.add("%s", g.cardinality())
	}
	return file.String()
}

// degree returns a condition on the number of y with an edge. Its bound falls
// as directions and colours multiply the states.
func (g graph) degree(edge string) string {
	bounds := []int{1, 2, 3}
	if g.directed || g.coloured {
		bounds = bounds[:2]
	}
	if g.directed && g.coloured {
		bounds = bounds[:1]
	}
	return fmt.Sprintf("(%s y: %s)", g.countingQuantifier(true, bounds...), edge)
}

func (g graph) degrees(file *lines) {
	const out, in = "E(x, y)", "E(y, x)"
	file.add("forall x: %s", g.choose(
		alternative{true, 4, func() string { return g.degree(out) }},
		alternative{!g.directed, 1, func() string { return g.degree(out) + " | " + g.degree(out) }},
		alternative{g.coloured, 2, func() string { return "C(x) " + pick(g.dice, "->", "<->") + " " + g.degree(out) }},
		alternative{g.coloured, 1, func() string { return g.degree(out + " & " + g.sign("C(y)")) }},
		alternative{g.coloured, 2, func() string { return "(C(x) -> " + g.degree(out) + ") & (C(x) | " + g.degree(out) + ")" }},
	))
	if g.directed && !g.oneIn(4) {
		file.add("forall x: %s", g.degree(in))
	}
}

func (g graph) colours(file *lines) {
	ends := pick(g.dice, "(C(x) & C(y))", "(C(x) <-> C(y))", "(C(x) & ~C(y))")
	switch g.below(5) {
	case 0:
		file.add("predicate C/1")
	case 1, 2:
		file.add("forall x, y: E(x, y) -> ~%s", ends)
	case 3:
		file.add("soft %s: E(x, y) & %s", g.exactFactor(), ends)
	default:
		// This weighs the pairs without an edge too, and differently by colour.
		file.add("soft %s: E(x, y) | %s", g.exactFactor(), ends)
	}
	if g.oneIn(3) {
		file.add("weight C = %s", g.weight())
	}
}

func (g graph) cardinality() string {
	return g.choose(
		alternative{true, 2, func() string { return "|E| " + g.comparison() + " " + pick(g.dice, "n", "2*n", "2*n - 4", "12") }},
		alternative{true, 1, func() string { return "|E| = " + pick(g.dice, "0 mod 4", "1 mod 3") }},
		alternative{g.coloured, 4, func() string { return "|C| " + g.comparison() + " " + pick(g.dice, "2", "n/2", "n - 4") }},
	)
}

func (g graph) sentence() string {
	return g.choose(
		alternative{true, 2, g.cardinality},
		alternative{true, 2, func() string { return "exists x: forall y: ~E(x, y)" }},
		alternative{true, 1, func() string { return "forall x: " + g.degree("E(x, y)") }},
		alternative{g.coloured, 2, func() string { return "exists x, y: E(x, y) & C(x) & " + g.sign("C(y)") }},
	)
}
