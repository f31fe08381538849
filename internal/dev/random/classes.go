package random

import (
	"fmt"
	"strings"

	"pgregory.net/rapid"
)

// Classes generates files whose elements fall into a few classes, with rules between
// some of them. Their tables have the twins, products and likenesses that optimisations look for.
func Classes() *rapid.Generator[string] {
	return rapid.Custom(func(t *rapid.T) string {
		d := dice{t}
		var file lines
		count := 3 + d.below(3)
		class := func(term string) string { return fmt.Sprintf("C%d(%s)", d.below(count), term) }
		var all []string
		for i := range count {
			all = append(all, fmt.Sprintf("C%d(x)", i))
		}
		file.add("forall x: oneof(%s)", strings.Join(all, ", "))
		file.add("forall x, y: E(x, y) -> x != y & E(y, x)")
		for i := 0; i < count && !d.oneIn(6); i++ {
			file.add("soft %s: E(x, y) & C%d(x) & C%[2]d(y)", d.exactFactor(), i)
		}
		for range d.below(3) {
			file.add("soft %s: %s%s & %s", d.exactFactor(), pick(d, "", "E(x, y) & "), class("x"), pick(d, class("y"), "x != y"))
		}
		file.add("weight C%d = %s", d.below(count), d.weight())
		file.add("%s", d.choose(
			alternative{true, 2, func() string {
				return fmt.Sprintf("forall x: %s -> exists%s y: E(x, y) & %s", class("x"), pick(d, "=1", "<=1", "<=2"), class("y"))
			}},
			alternative{true, 2, func() string { return "" }},
			alternative{true, 1, func() string { return "|E| " + pick(d, "= 0", "<= 0", ">= n*n - n", "= 2") }},
			alternative{true, 1, func() string { return "|C0| " + pick(d, "= 0", "= n", "= 1", "<= 2") }},
			alternative{true, 2, func() string {
				return fmt.Sprintf("constant a, b\nweight P = %s\nP(a)\n%s(b)\nsoft ln(2): P(x) & C0(x)%s", d.weight(), d.sign("P"), pick(d, "", " & false"))
			}},
			alternative{true, 3, func() string {
				return fmt.Sprintf("order fixed\nforall x, y: y = x + %d & %s -> %s", 1+d.below(2), d.sign(class("x")), pick(d, "~E(x, x)", "(E(x, y) -> E(y, x))", "~E(x, y)"))
			}},
			alternative{true, 2, func() string {
				return fmt.Sprintf("forall x: %s y: F(x, y) & %s", d.countingQuantifier(false, 1, 2), pick(d, "true", class("y")))
			}},
			alternative{true, 1, func() string {
				return fmt.Sprintf("(forall x, y: A(x) & G(x, y) -> A(y)) & (forall x, y: B(x) & H(x, y) -> %s)", d.sign("B(y)"))
			}},
		))
		return file.String()
	})
}
