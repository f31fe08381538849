package main

import (
	"fmt"
	"strings"
)

// graphs times c2gen run, compiling included, on sentences with graph properties.
func (b *bench) graphs() {
	const simple = "forall x: ~E(x, x)\nforall x, y: E(x, y) -> E(y, x)\n"
	run := func(name, text string, n any) command {
		return b.uncachedRun(b.save(name, text), "-n", fmt.Sprint(n))
	}
	heading("connected regular graphs", "n = 1000", "without `connected`, n = 0..1000", "ratio", "memory")
	for _, degree := range []int{3, 4} {
		regular := fmt.Sprintf("%sforall x: exists=%d y: E(x, y)\n", simple, degree)
		// All but a tiny share are connected.
		leading := func(output string) string { return output[strings.LastIndexAny(output[:len(output)-1], " \n")+1:][:5] }
		m := inTurnBy(leading, run("connected.c2", regular+"connected[E]", 1000), run("regular.c2", regular, "0..1000"))
		row(fmt.Sprint("of degree ", degree), duration(m[0].wall), duration(m[1].wall), ratio(m[0].wall/m[1].wall), m[0].memory())
	}
	fmt.Println()
	heading("case", "n", "time", "memory")
	for _, c := range []struct {
		name, text string
		n          int
	}{
		{"trees of degree at most 3", simple + "tree[E]\nforall x: exists<=3 y: E(x, y)", 1000},
		{"forests", simple + "forest[E]", 1000},
		{"connected graphs", simple + "connected[E]", 1000},
		{"acyclic digraphs", "predicate E/2\nacyclic[E]", 500},
		{"those with in-degree at most 2", "acyclic[E]\nforall y: exists<=2 x: E(x, y)", 500},
		{"strongly connected digraphs", "forall x: ~E(x, x)\nstrongly_connected[E]", 300},
		{"G(n, 1/100) is connected, exactly", simple + "order fixed\nsoft ln(1/100): x < y & E(x, y)\nsoft ln(99/100): x < y & ~E(x, y)\nconnected[E]", 500},
		{"graphs by their components", simple + "distribution components[E]", 60},
		{"connected graphs by their edges", simple + "connected[E]\ndistribution E", 60},
	} {
		m := run("graph.c2", c.text, c.n).best()
		row(c.name, fmt.Sprint(c.n), duration(m.wall), m.memory())
	}
}
