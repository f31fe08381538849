package agreement

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/c2gen/c2gen/passes"
)

func init() {
	firing["tangles"], firing["alike"] = classesThatOccur, classesThatOccur
	firing["thresholds"], firing["bodies"] = closedOverThresholds, equivalentBodies
	firing["exponent"], firing["flags"] = manySoftRules, groundUnderGuards
	firing["guards"], firing["sides"] = rulesWithOneConsequence, rowsAndColumns
}

func anyOf(t *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }

// classesThatOccur says the same of several predicates, and now and then something more of one.
var classesThatOccur = rapid.Custom(func(t *rapid.T) string {
	k := rapid.IntRange(2, 3).Draw(t, "classes")
	each := func(format string) string {
		if format == "" {
			return ""
		}
		return repeat(k, "\n", format)
	}
	return strings.Join([]string{
		"predicate S/1",
		each(anyOf(t,
			"exists x: P%d(x)", "exists x: P%d(x) & S(x)", "exists x: P%d(x) <-> P0(x) & S(x)", "exists x: ~P%d(x) & (exists y: E(x, y))", "G%d -> forall x: P%[1]d(x)",
			"(forall x: P%d(x)) | (forall x: ~P%[1]d(x))", "exists x, y: P%d(x) & E(x, y)", "G%d <-> exists x: P%[1]d(x) | S(x)",
		)),
		anyOf(t, "forall x: oneof("+repeat(k, ", ", "P%d(x)")+")", "forall x: "+repeat(k, " | ", "P%d(x)"), "", "forall x: P0(x) -> P1(x)"),
		each(anyOf(t,
			"", "forall x: P%d(x) -> S(x)", "soft ln(2): P%d(x) -> S(x)", "weight P%d = 2", "weight P%d = %[1]d - 1", "weight ~P%d = -1",
			"forall x, y: E(x, y) -> ~(P%d(x) & P%[1]d(y))", "forall x: P%d(x) <-> ~Q%[1]d(x)",
		)),
		anyOf(t, "", "soft ln(3): S(x) & E(x, y) -> S(y)", "|S| <= 1", "order all\nforall x, y: x < y & S(x) -> S(y)"),
		anyOf(t,
			"", "", "", "|P0| <= 1", "exists=1 x: P1(x)", "exists<=1 x: P0(x) & S(x)", "distribution P1", "constant a\nP0(a)",
			"constant a\nforall x: P1(x) -> F(x, a)", "forall x: exists y: P0(y) & x != y", "soft ln(5): P1(x)",
			"query q: (exists x: P0(x) & S(x)) & (exists x: P1(x) & S(x))", "H | (exists x: ~S(x))\nH -> J\nweight J = 3",
		),
	}, "\n")
})

func anyThreshold(t *rapid.T) string {
	return "exists" + anyOf(t, "=1", ">=1", ">=2", "=2", "<=1", "=0", ">=3", "=1 mod 2")
}

func anyRelation(t *rapid.T) string {
	return anyOf(t, graph, "forall x: ~E(x, x)\nforall x, y: x != y -> (E(x, y) <-> ~E(y, x))\n", "forall x, y: E(x, y) -> E(y, x)\n", "weight E = 2\n")
}

var closedOverThresholds = rapid.Custom(func(t *rapid.T) string {
	closed := func() string {
		return fmt.Sprintf("(%s x: %s(%s y: E(x, y)))",
			anyOf(t, "exists=1", "exists", "forall", "exists<=1", "exists=2"), anyOf(t, "", "", "", "A(x) & ", "E(x, x) | "), anyThreshold(t))
	}
	text := closed()
	for range rapid.IntRange(1, 3).Draw(t, "further") {
		text = "(" + text + anyOf(t, " | ", " & ", " -> ", " <-> ") + closed() + ")"
	}
	return anyRelation(t) + anyOf(t, "", "forall x: E(x, x) -> A(x)\nquery q: ") + text
})

var equivalentBodies = rapid.Custom(func(t *rapid.T) string {
	inner := func(bodies ...string) string { return "(" + anyThreshold(t) + " y: " + anyOf(t, bodies...) + ")" }
	return anyRelation(t) + anyOf(t, "forall x, y: F(x, y) <-> E(y, x)\n", "forall x, y: x != y -> (F(x, y) <-> E(x, y))\n", "") +
		anyOf(t, "forall x: ", "exists x: ", "forall x, y: E(x, y) -> (exists=1 x: E(x, y)) | ") +
		inner("E(x, y)", "E(x, y) & x != y") + anyOf(t, " & ", " | ", " <-> ") +
		inner("E(y, x)", "F(y, x)", "F(x, y)", "~E(y, x) & x != y", "E(x, y) & E(y, x)", "~E(x, y)")
})

var manySoftRules = rapid.Custom(func(t *rapid.T) string {
	text := anyOf(t, "", "exists x: A(x)\n", "query q: forall x: B(x)\n", "|A| = 1\npredicate A/1\n")
	for _, tenths := range rapid.SliceOfNDistinct(rapid.IntRange(-12, 12), 9, 10, rapid.ID).Draw(t, "weights") {
		text += fmt.Sprintf("soft %d/10: %s\n", tenths, anyOf(t, "A(x) -> B(x)", "A(x)", "~B(x)", "A(x) & E(x, y) -> A(y)", "B(x) | C(x)", "G"))
	}
	return text
})

var groundUnderGuards = rapid.Custom(func(t *rapid.T) string {
	rule := func() string {
		return fmt.Sprintf("(%s -> (%s%s%s))",
			anyOf(t, "x = a", "y = b", "x = a & y = b", "x = b & y = a", "x = a & y = a", "x != a"),
			anyOf(t, "G", "H", "E(a, b)", "P(a)", "(exists x: E(b, x))", "(exists y: G & E(x, y))"), anyOf(t, " | ", " <-> "), anyOf(t, "P(y)", "E(x, y)", "~E(y, x)"))
	}
	return "constant a, b\npredicate G/0, H/0, P/1\nweight G = 3\nweight ~G = 1/2\nforall x, y: " + rule() + anyOf(t, " & ", " | ") + rule() + "\n" +
		anyOf(t, "", "query q: G", "query q: P(a)", "H | P(b)", "distribution P", "|G| + |P| = 2", "forall x: T(x, a, b) -> P(x)\nweight T = 2")
})

var rulesWithOneConsequence = rapid.Custom(func(t *rapid.T) string {
	link, text := anyOf(t, "E(x, y)", "~E(y, x) & x != y", "x < y"), "order all\n"
	for range rapid.IntRange(2, 4).Draw(t, "rules") {
		text += fmt.Sprintf("forall x, y: %s & %s -> %s\n",
			anyOf(t, "A(x)", "~B(x)", "A(x) & C(x)", "B(y)", "(exists=1 y: E(x, y))"), link, anyOf(t, "C(y)", "C(y)", "~A(y)", "E(y, x)"))
	}
	return text
})

var rowsAndColumns = rapid.Custom(func(t *rapid.T) string {
	line := func(own, other, flag string) string {
		return fmt.Sprintf(anyOf(t,
			"forall %[1]s: exists %[2]s: M(x, y)", "forall %[1]s: (exists %[2]s: M(x, y)) & (exists %[2]s: ~M(x, y))",
			"forall %[1]s: %[3]s(%[1]s) <-> exists %[2]s: M(x, y)\nweight %[3]s = 3", "forall %[1]s: exists=1 mod 2 %[2]s: M(x, y)",
			"forall x, y: %[3]s(%[1]s) -> M(x, y)", "forall %[1]s: exists %[2]s: M(x, y) & N(x, y)",
		), own, other, flag) + "\n"
	}
	return line("x", "y", "R") + line("y", "x", "C") +
		anyOf(t, "", "", "weight M = 2/3", "weight ~M = -2", "forall x: ~M(x, x)", "exists x, y: ~M(x, y)", "query q: forall x: exists y: ~M(x, y)")
})

// onto counts the ways to give n elements k classes so that each occurs, by the recurrence of Stirling's numbers.
func onto(n, k int) *big.Int {
	ways := []*big.Int{small(1)}
	for range k {
		ways = append(ways, small(0))
	}
	for range n {
		for j := k; j > 0; j-- {
			ways[j] = product(small(j), new(big.Int).Add(ways[j], ways[j-1]))
		}
		ways[0] = small(0)
	}
	return ways[k]
}

// lessOne returns the product of base(i)^n − 1 over i < k.
func lessOne(k, n int, base func(i int) int) *big.Int {
	result := small(1)
	for i := range k {
		result.Mul(result, new(big.Int).Sub(power(small(base(i)), n), small(1)))
	}
	return result
}

func chain(length int, format string) string {
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func TestLongFilesAndManyClosedQuantifiers(t *testing.T) {
	t.Parallel()
	const tournament = "forall x: ~E(x, x)\nforall x, y: x != y -> (E(x, y) <-> ~E(y, x))\n"
	occur, classes := repeat(30, "\n", "exists x: P%d(x)")+"\n", "forall x: oneof("+repeat(30, ", ", "P%d(x)")+")\n"
	doubling, ofBits, tree := "", "forall x, y: B0(x) & B0(y) -> E(x, y)\n", ""
	for i := range 30 {
		doubling += fmt.Sprintf("weight P%d = %d\n", i, 1<<i)
		ofBits += "exists x: true"
		for bit := range 5 {
			ofBits += fmt.Sprintf(" & %sB%d(x)", strings.Repeat("~", i>>bit&1), bit)
		}
		ofBits += "\n"
	}
	for i := 1; i < 1023; i++ {
		tree += fmt.Sprintf("forall x: P%d(x) -> P%d(x)\n", i, (i-1)/2)
	}
	subtrees := small(1)
	for range 10 {
		subtrees.Add(power(subtrees, 2), small(1))
	}
	factorial := new(big.Int).MulRange(1, 30)
	two := func(int) int { return 2 }
	for _, c := range []struct {
		name, text string
		n          int
		want       any
	}{
		{"classes that all occur", occur + classes, 50, onto(50, 30)},
		{"a class that does not occur", "~(" + repeat(30, " & ", "(exists x: P%d(x))") + ")\n" + classes, 50, new(big.Int).Sub(power(small(30), 50), onto(50, 30))},
		{"weighted classes", occur + classes + repeat(30, "\n", "weight P%d = %[1]d + 1"), 30, power(factorial, 2)},
		{"classes whose sums of weights all differ", occur + classes + doubling, 31, product(factorial, small(31), small(1<<30-1), power(small(2), 434))},
		{"classes that bits make", ofBits, 30, product(factorial, power(small(2), 30*30-15*15))},
		{
			"rules with one consequence", occur + repeat(30, "\n", "forall x, y: P%d(x) -> E(x, y)"), 2,
			new(big.Int).Add(power(small(3), 30), small(2*(4-1))),
		},
		{"a tree of rules", tree, 2, power(subtrees, 2)},
		{"classes that pairs read", occur + classes + repeat(30, "\n", "forall x, y: x != y -> ~(P%d(x) & P%[1]d(y))"), 30, factorial},
		{"unrelated weighted predicates", occur + repeat(30, "\n", "weight P%d = %[1]d + 1"), 9, lessOne(30, 9, func(i int) int { return i + 2 })},
		{
			"predicates within one", occur + repeat(30, "\n", "forall x: P%d(x) -> S(x)"), 9,
			sum(0, 9, 1, func(s int) *big.Int { return product(binomial(9, s), lessOne(30, s, two)) }),
		},
		{"a chain of rules", chain(3000, "forall x: P%d(x) -> P%d(x)"), 7, power(small(3002), 7)},
		{"a chain of propositions", chain(3000, "P%d -> P%d"), 1, 3002},
		{"a long choice", "forall x: oneof(" + repeat(3000, ", ", "P%d(x)") + ")", 3, power(small(3000), 3)},
		{"a clause that is forced", repeat(5000, " | ", "P%d") + " | forall x: A(x)\n" + chain(4999, "~P%d -> ~P%d") + "~P0", 4, 1},
		{
			"a clause that is free", "(" + repeat(40, " | ", "P%d") + ") <-> forall x: A(x)", 4,
			new(big.Int).Add(power(small(2), 40), small(-1+15)),
		},
		{"many sizes", "predicate P/1\n" + repeat(100, " | ", "|P| = 2*%d"), 20, 1 << 19},
		{"many thresholds", "forall x: " + repeat(40, " | ", "(exists=%d y: E(x, y))"), 40, power(big.NewInt(1<<40-1), 40)},
		{"one winner, OEIS A013976", tournament + repeat(7, " | ", "(exists=1 x: exists>=%d y: E(x, y))"), 7, 1_218_224},
	} {
		t.Run(c.name, func(t *testing.T) {
			expectValue(t, parse(t, "case.c2", c.text, nil), passes.Options{}, c.n, fmt.Sprint(c.want))
		})
	}
}
