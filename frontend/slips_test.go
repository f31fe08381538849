package frontend

import (
	"slices"
	"testing"
)

// advised pairs each text with the advice that all of them must get.
func advised(advice string, texts ...string) (refusals []reading) {
	for _, text := range texts {
		refusals = append(refusals, reading{text, advice})
	}
	return refusals
}

var c2Slips = slices.Concat(
	// Numbers.
	advised("a weight cannot use n", "P\nweight P = 1/‸n", "P\nweight ~P = 1 - 2^‸n", "P\nweight P = k/(‸n - 1)\nparam k = 1/2"),
	advised("the weight of a soft rule cannot use n", "soft 1/‸n: P", "soft ln(1/‸n): P"),
	advised("a param cannot use n", "param p = 1/‸n", "soft p: P\nparam p = 2^‸n", "P\n|P| = 1/p\nparam p = ‸n"),
	advised("the count cannot use n", "exists=(6/‸n) x: P(x)", "exists>=‸n/2 x: P(x)"),
	advised("the step cannot use n", "order all\nforall x, y: y = x + 2^‸n"),
	advised("a weight cannot use |P|", "P\nweight P = 1/‸|P|"),
	advised(`"|P| = 0 mod 2"`, "P\n|P| ‸% 2 = 0", "(|P| ‸% 2) == 0", "|P| ‸% k != 0", "|P| ‸mod 2 = 0", "|P| ‸≡ 0"),
	advised(`"y = x + 1 mod n"`, "forall x, y: y = (x + 1) ‸% n"),
	advised(`rational, so write a fraction or a decimal; for a factor e^w, use a rule "soft w: P(x)"`,
		"P\nweight P = ‸exp(1)", "P\nweight P = ‸exp(w)", "P\nweight P = ‸e^1", "P\nweight P = 1/‸sqrt(2)", "P\nweight P = ‸sqrt(n)",
		"P\nweight P = 2^‸0.5", "param p = ‸pi", "weight P = math‸.exp(1)", `weight P = ‸\sqrt{2}`, "soft ‸exp(2): P"),
	advised(`"soft ln(3/2): P(x)"`, "soft ‸log(2): P", "P\nweight P = ‸ln(w)"),
	advised("plain sentence", "soft ‸inf: P"),
	advised("a power is written with ^", "param k = 2‸**3"),
	advised("as in 1/2", `param p = ‸\frac{1}{2}`),
	advised("only with + - * / ^", "|P| = ‸floor(n/2)", "forall x: ‸deg(x) = 3"),
	advised("is written |P|", "P\n‸len(P) = 2"),
	advised("a size takes a bare name", "forall x: |P‸(x)| = 2"),

	// Terms.
	advised(`no function symbols; use a binary predicate with "forall x: exists=1 y: F(x, y)"`,
		"forall x: ‸f(x) != x", "forall x: x = ‸f(x)", "forall x, y: ‸f(x) = f(y)", "forall x: P(‸f(x))", "forall x:\nE(x, ‸f(g(x)))"),
	advised("y = x + 1 & P(y)", "forall x: P(x ‸+ 1)", "forall x: E(x, x‸+1)"),
	advised("y = x - 1 & P(y)", "forall x: P(x ‸- 1)"),
	advised(`"constant alice, bob"`, "P(‸1)", `P(‸"alice")`, "constant ‸{a, b}", "constants ‸a, b"),
	advised("give the variable a name", "forall x: E(x, ‸_)"),
	advised(`"," between arguments`, "forall x, y: E(x ‸y)"),
	advised("as in P(x)", "forall x: P ‸x"),
	advised("only letters, digits and _", "forall x, x‸': E(x, x')"),

	// Quantifiers.
	advised("is written exists=1", "exists‸! y: P(y)", "A\nforall x: ∃‸!y: E(x, y)", "exists unique ‸y: P(y)"),
	advised(`"exists=2 x: …"`, "exists ‸2 y: P(y)", "exists_‸{=2} y: P(y)", "∃‸^{=2} y: P(y)", "exists=(1 + 1) y ‸P(y)"),
	advised(`a quantifier is written "forall x: …"`, "forall x ‸P(x)", "forall x‸. P(x)", "forall x ‸y: E(x, y)", "forall‸(x): P(x)",
		"∀x‸∃y: E(x, y)", "forall x, ‸forall y: E(x, y)", "for ‸all x: P(x)", "EXIST ‸y P(y)", "‸all(P(x) for x in V)"),
	advised("restrict it with a predicate", "forall x in ‸V: P(x)", "exists x ‸∈ V: P(x)"),
	advised(`"|R| >= 2"`, "exists>=2 x‸, y: E(x, y)"),

	// Comparisons and connectives.
	advised("is written !=", `x ‸\= y`, "x <‸> y", "x ‸~= y", "x /‸= y", `x ‸\neq y`),
	advised("is written <=", "x =‸< y", `|P| ‸\leq 2`),
	advised("f <-> g", "forall x: ‸P(x) == Q(x)", "forall x: ‸P(x) = true", "‸A == B", "(‸A & B) != C"),
	advised("is written <->", "A ‸iff B", "A <-‸-> B", "A <=‸=> B", `A ‸\Leftrightarrow B`),
	advised("condition -> conclusion", "A ‸:- B", "‸A <- B", "forall x: ‸P(x) <- Q(x)", "A ‸implies B", "if ‸A then B", "A -‸-> B", "A ==‸> B", `A ‸\to B`),
	advised("oneof(f, g)", "A ‸xor B", "A ‸⊕ B", "‸A ^ B"),
	advised(`"and" is written &`, "A‸, B", "forall x: ‸P(x) ^ Q(x) => R(x)", "A ^ ‸!B", `A /‸\ B`, `A ‸\land B`),
	advised(`"or" is written |`, "A ‸v B", `A ‸\/ B`, `A ‸\vee B`, "A‸; B"),
	advised(`"not" is written ~`, `‸\+ A`, `A & ‸\neg B`, "forall x: ‸-P(x)"),
	advised("true and false", "A -> ‸0", `A -> ‸\bot`),

	// Statements.
	advised(`"soft 1.5: P(x) -> Q(x)"`, "1.5 ‸P(x) => Q(x)", "A\n-2 ‸!P(x)", "1.5‸: P(x)", "soft 1.5 ‸P(x)"),
	advised("two weights", "0.3‸::P(x)"),
	advised(`"domain 10"`, "person = ‸{Anna, Bob}", "domain n ‸= 10", "domain ‸= 10", "param ‸n = 3"),
	advised(`"param k = 3"`, "param k ‸:= 3"),
	advised(`"weight P = 2"`, "weight P‸(x) = 2", "weight P = 2 ‸1", "‸weight(P) = 2"),
	advised(`"predicate P/1, E/2"`, "predicate P(‸x)", "predicate P ‸1"),
	advised(`"query name: sentence"`, "query P‸(a)", "‸?- P(a)"),
	advised(`"distribution P, Q"`, "distribution ‸|P|"),

	// Punctuation.
	advised("ends with its line", "forall x: P(x)‸.\nA", "forall x: P(x)‸;", "param k = 3‸;"),
	advised("a comment starts with #", "‸% 2 colours\nA", "A ‸% why", "‸// a) first\nA", "‸/* why */\nA", "(A\n‸// why\n& B)", "‸-- why\nA", "‸-- why not\nA"),
	advised("a statement goes on", "A & ‸\\\nB"),
	advised("without $", "‸$A$"),
	advised("round brackets", "A & ‸[B | C]", "forall x: P‸[x]"),
)

func TestSlipsGetAdvice(t *testing.T) { checkRefusals(t, "f.c2", c2Slips) }

func TestWordsOfOtherNotationsAreStillNames(t *testing.T) {
	checkReadings(t, "f.c2", []reading{
		{"forall v, in: exp(v) | xor(v, in) | all(in) | if", "all(v all(in or(exp(v) xor(v in) all(in) if)))"},
		{"all()\n(A)", "all; A"},
		{"param e = 2\nP\nweight P = e^2\n|P| = n/e", "e=2; P; card(1*P = 0 1/2); weights P 4 1"},
	})
}
