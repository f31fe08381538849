package frontend

import (
	"strings"
	"testing"
)

var c2Readings = []reading{
	// Connectives.
	{"A | B & ~C -> D <-> E", "iff(implies(or(A and(B not(C))) D) E)"},
	{"A -> B -> C", "implies(A implies(B C))"},
	{"(A -> B) -> C", "implies(implies(A B) C)"},
	{"A <-> B <-> C", "iff(iff(A B) C)"},
	{"(A & B) & (C & D) | (E | F)", "or(and(A B C D) E F)"},
	{"!A && not B AND ¬C ∧ ⊤ || D Or E ∨ ⊥", "or(and(not(A) not(B) not(C) true) D E false)"},
	{"A => B → C ⇒ TRUE <=> False ↔ D ⇔ E", "iff(iff(iff(implies(A implies(B implies(C true))) false) D) E)"},
	{"A||B||C|D", "or(A B C D)"},
	{"OneOf(A, B | C, ~A)", "oneof(A or(B C) not(A))"},

	// Quantifiers.
	{"FORALL x, y: T(x, y, x)", "all(x all(y T(x y x)))"},
	{"A & ∀x: P(x) | ∃y: P(y) -> A", "and(A all(x or(P(x) some(y implies(P(y) A)))))"},
	{"~exists x: P(x) & A", "not(some(x and(P(x) A)))"},
	{"forall a: exists b: E(a, b) & exists c: E(b, c) & exists a: E(c, a)", "all(a some(b and(E(a b) some(c and(E(b c) some(a E(c a)))))))"},
	{"exists!=1 x: exists<2 y: exists<=3 x: exists>4 y: exists≥0 x: true", "count!=1(x count<2(y count<=3(x count>4(y count>=0(x true)))))"},
	{"exists=(k+1) x: K(x)\nparam k = 3", "k=3; count=4(x K(x))"},
	{"exists=7 mod 3 x: P(x)\nexists=-1 MOD -3 x: P(x)", "count=%3=1(x P(x)); count=%3=2(x P(x))"},
	{"exists!=10^30 mod 7 x: P(x)", "not(count=%7=1(x P(x)))"},

	// Elements.
	{"forall x, y: x = y | x != y | ~x ≠ y", "all(x all(y or(eq(x y) not(eq(x y)) not(not(eq(x y))))))"},
	{"forall x, y: x < y | x <= y | x > y | x >= y\norder all", "order all; all(x all(y or(less(x y) not(less(y x)) less(y x) not(less(x y)))))"},
	{"order Fixed\nparam d = 2\nforall x, y: y = x + d | y = x - 1 mod n | x + 1 != y", "d=2; order fixed; all(x all(y or(step+2(x y) cycle-1(x y) not(step+1(x y)))))"},
	{"forall x, y: E(a, x) & E(y, b) & a != x\nconstant a, b", "constants [a b]; all(x all(y and(E('a x) E(y 'b) not(eq('a x)))))"},
	{"constant a\nP(a) & forall a: P(a)", "constants [a]; and(P('a) all(a P(a)))"},

	// Cardinalities.
	{"predicate A/1, B/2\n|A| - 2*|B| + n >= |A|/2 + n*(n-1)/2", "card(1/2*A -2*B >= 0 -3/2 1/2)"},
	{"predicate A/1, B/1\n|A| = 2 | |B| > 3\n|A|=2||B|>3\n|A|=2|||B|>3", strings.Repeat("; or(card(1*A = 2) card(1*B > 3))", 3)[2:]},
	{"predicate A/1\n(n + 1)^2 = (|A|)\n-|A| = -1 mod 2", "card(-1*A = -1 -2 -1); card(-1*A =%2= -1)"},
	{"predicate A/1\n|A| + n = n + |A|", "card(= 0)"},
	{"param k = 2\nn > k\nk = k", "k=2; card(> 2 -1); card(= 0)"},

	// Numbers.
	{"param a = 2.7\nparam b = 1e-3\nparam c = -3/2\nparam d = 010\nparam e = +.5E1", "a=27/10; b=1/1000; c=-3/2; d=10; e=5"},
	{"param a = -2^2\nparam b = 2^3^2\nparam c = (2/3)^-2\nparam d = 0^0\nparam e = (-1)^(10^99+1)", "a=-4; b=512; c=9/4; d=1; e=-1"},
	{"param a = b - (c - 1) - 1\nparam b = 12/(c*2)/2\nparam c = 3", "a=-2; b=1; c=3"},

	// Declarations.
	{"WEIGHT P = w/2\nweight ~P = -1\nparam w = 3\nP", "w=3; P; weights P 3/2 -1"},
	{"soft 1.5: E(y, x) -> P(x)\nsoft ln(3/2): P(z)\nsoft 0: A", "soft e^3/2 [y x] implies(E(y x) P(x)); soft 3/2 [z] P(z); soft 1 [] A"},
	{"param w = 1\nsoft (w): A\nsoft (w + 1)*2: A\ndomain (w + 1)", "w=1; soft e^1 [] A; soft e^4 [] A; domain 2"},
	{"query true: A\ndistribution B, A\ndistribution C\nA | B | C", "or(A B C); query true A; distribution [B A C]"},
	{"forall x: Order(x) & Mod(x)\nconstant a\nWeight(a)\nDomain()\n(query & A)", "constants [a]; all(x and(Order(x) Mod(x))); Weight('a); Domain; and(query A)"},
	{"∀ξ: Курит(ξ) | 吸烟_2(ξ) | कुत्ता(ξ)", "all(ξ or(Курит(ξ) 吸烟_2(ξ) कुत्ता(ξ)))"},
	{"predicate P/0, p/0\nP | p", "or(P p)"},
	{"forall x: f(x) | F(x, x)", "all(x or(f(x) F(x x)))"},

	// Lines.
	{"A &\n# why\n\nB\n& C\n| D\n-> E\n<-> F", "iff(implies(or(and(A B C) D) E) F)"},
	{"A\n|A| = 1\n| A | = 1\n| B | C\n| |A| = 0", "A; card(1*A = 1); or(card(1*A = 1) B C card(1*A = 0))"},
	{"A\n(B)\n~C\n|A| = 1\n-|A| <\n2", "A; B; not(C); card(1*A = 1); card(-1*A < 2)"},
	{"forall x,\ny:\nE(x,\ny\n)", "all(x all(y E(x y)))"},
}

func TestC2Readings(t *testing.T) { checkReadings(t, "f.c2", c2Readings) }

func TestVocabularyIsInOrderOfAppearance(t *testing.T) {
	theory := mustParse(t, "f.c2", "query q: C\nweight D = 2\nA | true\nsoft 1: B(x, y)\npredicate D/3, C/0, A/0")
	if got, want := describeVocabulary(theory), "A/0 B/2 D/3 C/0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

var c2Refusals = []reading{
	{"# nothing\n", "no statements"},

	// Grammar.
	{"A & ‸(B | C\nforall x: P(x)", `"(" is never closed`},
	{"A & ‸(B | C\nD | E)", `"(" is not closed before line 2`},
	{"A & ‸(B]", `not closed before the "]"`},
	{"A‸)", "closes no bracket"},
	{"A &‸\n", "expected a formula, found the end"},
	{"A ‸B", `end of the line, found "B"`},
	{"é ∧ ‸∧ B", `found "∧"`},
	{"forall x ‸P(x)", `expected ":"`},
	{"forall ‸n: P(n)", "n is the domain size"},
	{"‸_A", "does not start with a letter"},
	{"A & ‸Or(x)", "Or is a keyword"},
	{"‸Order & A", "write Order()"},
	{"‸constant\nA", "the rest of it is missing"},
	{"order ‸any", `"all" or "fixed"`},
	{"A ‸// why", "a comment starts with #"},
	{"param k = 2 ‸// why", "a comment starts with #"},
	{`‸\forall X: (P(X))`, ".wfomcs"},
	{"|A| = 2‸n", "written with *"},
	{"|A| = 2‸|B|\nC", "written with *"},
	{"1 < |A| ‸< 3", "do not chain"},
	{"exists=1 x‸, y: E(x, y)", "one variable"},
	{"‸oneof()", "at least one"},
	{"soft 2*‸ln(3): A", "whole weight"},
	{"weight A = 1‸,5", "write 1.5 if this is a decimal comma"},
	{"soft ln(1‸,5): A", "decimal comma"},

	// Variables.
	{"forall x, y, z: E(x, y) & E(y, ‸z) -> E(x, z)", "z is a third variable here, while x and y"},
	{"forall a, b, c: T(a, b, ‸c)", "c is a third variable here, while a and b"},
	{"soft 1: P(x) & P(y) & P(‸z)", "third variable"},
	{"forall x: E(x, ‸y)", `y is a free variable; did you mean x? If not, bind it with "forall y:"`},
	{"constant alice\nP(‸alcie)", "did you mean alice?"},
	{"(forall x: P(x)) & P(‸x)", "x is a free variable; bind"},
	{"P(a)\nconstant a\nquery q: P(‸x)", "free variable"},
	{"forall x: Not(‸x)", "x is an element here"},
	{"forall x: ‸x = 1", "x is an element, not a number"},

	// Predicates.
	{"forall x: P(x)\nforall x: ‸P(x, x)", "P has arity 2 here, but arity 1 at line 1"},
	{"query q: P\npredicate ‸P/1", "arity 0 at line 1"},
	{"Edge & Red\nweight ‸Egde = 2", "unknown predicate Egde: no sentence or soft rule has an atom of it; did you mean Edge?"},
	{"Edge & Red\n‸|red| = 2", "did you mean Red?"},
	{"Edge\nquery q: ‸Edges", "did you mean Edge?"},
	{"Edge\ndistribution ‸E", "did you mean Edge?"},
	{"Rain\n‸rain", `differ only in letter case; spell them alike or, if they are two predicates, add the line "predicate Rain/0, rain/0"`},

	// Order.
	{"forall x, y: ‸x <= y", `"order all" to count each of the n! orders, or "order fixed"`},
	{"forall x, y: ‸y = x + 1", "needs a linear order"},
	{"order all\nforall x, y: y = x + 1 mod ‸2", "only be taken modulo n"},
	{"order all\nforall x, y: y = x mod ‸n", "only with a step"},
	{"order all\nforall x, y: ‸y < x + 1", "goes with = or !="},
	{"order all\nforall x, y: y = x + ‸1/2", "the step must be a whole number"},
	{"order fixed\n‸constant a", `cannot be used with "order fixed"`},
	{"constant a\n‸order fixed", `cannot be used with "order fixed"`},

	// Things given twice.
	{"param k = 1\nparam ‸k = 1", "param k is already given at line 1"},
	{"A\nweight A = 1\nweight ~A = 1\nweight ‸A = 2", "the weight of A is already given at line 2"},
	{"A\nweight ~A = 1\nweight ~‸A = 2", "the weight of ~A"},
	{"A\nquery q: A\nquery ‸q: ~A", "query q is already"},
	{"constant a, ‸a", "constant a is already"},
	{"order all\n‸order fixed", "the order is already"},
	{"domain 1\n‸domain 2", "the domain size is already"},
	{"A\ndistribution A, ‸A", "the distribution of A is already"},
	{"constant a\nparam ‸a = 1", "both a param and a constant"},

	// Numbers.
	{"exists=‸-1 x: P(x)", "cannot be negative"},
	{"param k = 3/2\nexists=‸k x: P(x)", "must be a whole number, but is 3/2"},
	{"exists=‸n x: P(x)", "the count cannot use n"},
	{"exists=1 mod ‸0 x: P(x)", "cannot be 0"},
	{"‸exists<1 mod 2 x: P(x)", "mod goes with = or !="},
	{"A\n|A| = 1 mod ‸0", "cannot be 0"},
	{"A\n|A| = 1 mod ‸n", "the modulus cannot use n"},
	{"A\n|A|*‸n = 1", "only by a constant"},
	{"A\n|A| = 1/‸n", "a divisor cannot use n; multiply both sides"},
	{"A\n|A| = n^‸-1", "negative exponent"},
	{"A\n|A| = 2^‸n", "an exponent cannot use n"},
	{"A\n|A| = ‸N", "the domain size is n"},
	{"A\n‸|A|", "expected a formula, found a number"},
	{"param k = (‸A & B)", "expected a number, found a formula"},
	{"A\nweight A = ‸|A|", "a weight cannot use |A|"},
	{"soft ln(‸0): A", "ln needs a number above 0"},
	{"param k = 1/(‸2 - 2)", "division by zero"},
	{"param k = ‸0^-1", "division by zero"},
	{"param k = 2^‸0.5", "an exponent must be a whole number"},
	{"param a = b\nparam b = ‸a + 1", "param a depends on itself"},
	{"param deg = 1\nexists=‸dge x: P(x)", "unknown param dge; did you mean deg?"},
	{"domain ‸-1", "cannot be negative"},
}

func TestC2Refusals(t *testing.T) { checkRefusals(t, "f.c2", c2Refusals) }

func TestDefines(t *testing.T) {
	const text = "param k = 1  # degree\nparam m = k + 1\nexists=m x: P(x)\n"
	defines := map[string]string{"k": " −1 + 8/2"}
	theory, err := Parse("f.c2", []byte(text), defines)
	if err != nil || describe(theory) != "k=3; m=4; count=4(x P(x))" {
		t.Errorf("got %v, %v", theory, err)
	}
	if got, err := Format("f.c2", []byte(text), defines); got != strings.Replace(text, "= 1", "= -1 + 8/2", 1) {
		t.Errorf("got %q, %v", got, err)
	}
	for define, want := range map[string]string{
		"K=1":    "f.c2: -D K: the file has no param K; did you mean k?",
		"k=":     "f.c2: -D k=: expected a number, found the end",
		"k=four": "f.c2: -D k=four: four is not a number",
		"k=1,5":  "decimal comma",
		"k=1 2":  "expected one number",
		"k=1/0":  "f.c2: -D k=1/0: division by zero",
		"k=n":    "a param cannot use n",
		"k=1/2":  "f.c2:3:8: the count must be a whole number, but is 3/2",
	} {
		name, value, _ := strings.Cut(define, "=")
		if _, err := Parse("f.c2", []byte(text), map[string]string{name: value}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("-D %s: got %v, want %s", define, err, want)
		}
	}
}
