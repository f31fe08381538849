package random

import "pgregory.net/rapid"

// Shapes generates files that say something of the graph of E, beside counters, signed weights, domains and constants.
func Shapes() *rapid.Generator[Case] {
	return rapid.Custom(func(t *rapid.T) (c Case) {
		d := dice{t}
		switch d.below(5) {
		case 0, 1:
			c = Evidence().Draw(t, "file")
		case 2:
			c.Text = Graph().Draw(t, "file")
		default:
			c.Text = d.digraph()
		}
		family := pick(d, "forest[E]", "forest[E]", "bipartite[E]", "acyclic[E]", "acyclic[E]", "strongly_connected[E]")
		atom := func() string {
			switch {
			case d.chance(15):
				return pick(d, "components[E] ", "components[E] ", "|E| - components[E] ", "2*components[E] + |E| ") + d.comparison() + pick(d, " 2", " 1", " 3", " 0")
			case d.chance(5):
				return "components[E] = 1 mod 2"
			case family == "forest[E]" && d.chance(40):
				return "tree[E]"
			}
			return pick(d, family, family, "connected[E]")
		}
		formula := func() string {
			if d.chance(60) {
				return atom()
			}
			return d.sign("("+atom()+")") + pick(d, " & ", " & ", " | ", " <-> ") + d.sign("("+atom()+")")
		}
		var file lines
		file.add(pick(d, "%s", "%s", "%s", "%s", "query shape: %s", "soft ln(3): %s", "soft 0.5: %s"), formula())
		if d.chance(20) {
			file.add("distribution components[E]")
		}
		if d.chance(15) {
			file.add("expect arcs: %s", pick(d, "E(x, y)", "~E(x, y) & connected[E]", "exists y: E(x, y)"))
		}
		c.Text += file.String()
		return c
	})
}

// digraph writes a few conditions on E, and on a second relation that it may be tied to.
func (d dice) digraph() string {
	var file lines
	file.add("predicate E/2, P/1")
	for range d.below(3) {
		count := d.countingQuantifier(true, 0, 1, 1, 2, 2)
		file.add("%s", pick(d,
			"forall x: "+count+" y: E(x, y)", "forall x: "+count+" y: E(y, x)", "forall x: P(x) <-> ("+count+" y: E(x, y))",
			"forall x: "+count+" y: E(x, y) | E(y, x)", "forall x: "+count+" y: ~E(x, y) & P(y)", "forall x: exists y: E(x, y) | P(x)",
			"forall x, y: E(x, y) -> E(y, x)", "forall x, y: x != y -> E(x, y) | E(y, x)", "forall x, y: P(x) & P(y) & x != y -> E(x, y)",
			"forall x, y: E(x, y) -> P(x) | P(y)", "forall x, y: E(x, y) -> F(x, y)\nforall x: exists<=1 y: F(x, y)",
			"soft ln(2): P(x) & P(y) & ~E(x, y)", "soft -0.7: P(x) & E(x, y)", "|P| "+d.comparison()+" 2", "|E| "+d.comparison()+" n"))
	}
	for _, literal := range []string{"E", "~E", "P"} {
		if d.chance(25) {
			file.add("weight %s = %s", literal, pick(d, "2", "-1", "0", "1/3", "-2"))
		}
	}
	if d.chance(15) {
		file.add("constant a, b\n%s", pick(d, "E(a, b)", "~E(a, b) & P(a)", "query arc: E(a, b)", "forall x: E(a, x) -> P(x)"))
	}
	if d.chance(10) {
		file.add("order all\n%s", pick(d, "soft ln(2): x < y & (E(x, y) | E(y, x))", "forall x, y: E(x, y) -> x <= y"))
	}
	return file.String()
}
