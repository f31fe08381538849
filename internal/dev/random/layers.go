package random

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"
)

// Layers generates files whose elements have one of a few types, of which only some pairs interact, with tests on how many have each.
func Layers() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		var file lines
		var types, links []string
		for i := range 3 + d.below(4) {
			types = append(types, fmt.Sprintf("T%d(x)", i))
			for j := range i + 1 {
				if d.oneIn(4) || j == i-1 && !d.oneIn(3) {
					links = append(links, fmt.Sprintf("T%d(x) & T%d(y) | T%[2]d(x) & T%[1]d(y)", i, j))
				}
			}
		}
		file.add("forall x: oneof(%s)", strings.Join(types, ", "))
		file.add("forall x, y: E(x, y) -> E(y, x) & x != y")
		file.add("forall x, y: E(x, y) -> %s", strings.Join(append(links, "x = y"), " | "))
		one := func() int { return d.below(len(types)) }
		for range d.below(4) {
			file.add("%s", d.choose(
				alternative{true, 2, func() string { return fmt.Sprintf("soft %s: T%d(x) & x != y", pick(d, d.exactFactor(), "0.5"), one()) }},
				alternative{true, 2, func() string { return fmt.Sprintf("soft %s: E(x, y) & T%d(x)", d.exactFactor(), one()) }},
				alternative{true, 1, func() string { return fmt.Sprintf("forall x, y: T%d(x) & T%d(y) -> x = y", one(), one()) }},
				alternative{true, 1, func() string { return "|E| " + pick(d, "<= n", "= 0 mod 4") }},
			))
		}
		if d.oneIn(2) {
			file.add("weight E = %s", d.weight())
		}
		if d.oneIn(4) {
			file.add("constant a, b\nquery q: %s", pick(d, "T1(a)", "T0(a) | T2(b)", "E(a, b)", "~T0(a) & ~T0(b)"))
			return file.String()
		}
		for i, often := 0, d.oneIn(2); i < len(types); i++ {
			if d.oneIn(6) != often {
				file.add("|T%d| %s", i, pick(d, "<= 2", "<= n/2", "!= 1", "= 0 mod 2", "< n", "!= 2", "<= 1", ">= n/5"))
			}
		}
		if d.oneIn(3) {
			file.add("%s", pick(d, "query q: |T0| = 1 | |T1| > n/3", "distribution T0", "|T0| + |T1| <= n - 1"))
		}
		return file.String()
	})
}

// Degrees generates graphs with few edges at each vertex, and a test on the number of all.
func Degrees() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		return Graph().Draw(t, "graph") + pick(d, "|E| = 2", "|E| <= n", "|E| = 0 mod 4", "|E| > n - 2", "distribution E") + "\n"
	})
}
