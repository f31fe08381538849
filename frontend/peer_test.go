package frontend

import "testing"

var wfomcsReadings = []reading{
	{`\forall X: (A(X) -> B -> C() <-> ~D & E | F) V = 3`, "all(X iff(implies(implies(A(X) B) C) or(and(not(D) E) F))); domain 3"},
	{`\forall X: (P(X)) | \EXISTS Y: (Y(Y)) n = 0`, "or(all(X P(X)) some(Y Y(Y))); domain 0"},
	{`\exists_{<=2} X: (A) & \exists_{1mod2} X: (A) & \exists_{5 mod 3} X: (A) & \exists_{0mod 2} X: (A) V = 1`,
		"count<=2(X A); count=%2=1(X A); count=%3=2(X A); count=%2=0(X A); domain 1"},
	{"ExactlyOne[A] & ExactlyOne[A, B]\nV = {a, b, a}", "all(X oneof(A(X))); all(X oneof(A(X) B(X))); domain 2"},
	{"A & B & C\nV = 2\n2.7 -.5 A\n+1e2 0 B\n1 -1/3 C", "A; B; C; weights A 27/10 -1/2; weights B 100 0; weights C 1 -1/3; domain 2"},
	{"A | B\nV = 2\n12 |A| - (|B| - 2|A|) <= 3 |B| != 1", "or(A B); card(14*A -1*B <= 3); card(1*B != 1); domain 2"},
	{"\\forall X: (P(X)) & P(d1)\nd = 11\n2 1 Q\nP(d10) ~Q(d0), E(d0, d1)",
		"constants [d1 d10 d0]; all(X P(X)); P('d1); P('d10); and(not(Q('d0)) E('d0 'd1)); weights Q 2 1; domain 11"},
	{`\forall X: (\forall Y: (LEQ(X,Y) | PRED(X,Y) | PRED3(Y,X) | CIRCULAR_PRED(X,Y) | Pred(X,Y) | PREDICT)) V = 1`,
		"order all; all(X all(Y or(not(less(Y X)) step+1(X Y) step+3(Y X) cycle+1(X Y) Pred(X Y) PREDICT))); domain 1"},
	{`\forall X: (LEQ(X,X) | leq(X,X) | PRED(X,X)) V = 1 2 1 LEQ |PRED| = 1`,
		"order all; all(X all(Y iff(LEQ(X Y) not(less(Y X))))); all(X all(Y iff(PRED(X Y) step+1(X Y)))); " +
			"all(X or(LEQ(X X) leq(X X) PRED(X X))); card(1*PRED = 1); weights LEQ 2 1; domain 1"},
	{`\forall X: (P(X) | p(X)) V = 1 1 1 P 1 1 p`, "all(X or(P(X) p(X))); domain 1"},
	{`\forall X: (n(X) | n_(X) | _a | Or(not) | X) & order V = {not} 2 3 n |Or| = 1`,
		"constants [not_]; all(X or(n__(X) n_(X) u_a Or_('not_) X)); order; card(1*Or_ = 1); weights n__ 2 3; domain 1"},
}

var mlnReadings = []reading{
	{"\\exists_=1 Y: E(X,Y) & \\exists_<=2 Y: (E(Y,X)) & \\exists Y: P(Y).\nV = 2", "all(X and(count=1(Y E(X Y)) count<=2(Y E(Y X)) some(Y P(Y)))); domain 2"},
	{"E(Y,X) -> P(X).\n\\exists Y: (E(X,Y)). A.\nV = 2", "all(Y all(X implies(E(Y X) P(X)))); all(X some(Y E(X Y))); A; domain 2"},
	{"1.5 E(X,Y)\n-2 \\exists Y: (E(X,Y))\n.5 A\n(A | B).\nV = 2", "or(A B); soft e^3/2 [X Y] E(X Y); soft e^-2 [X] some(Y E(X Y)); soft e^1/2 [] A; domain 2"},
	{"1 P(X)\nV = {a, b}\n|P| = 1\n~P(b)", "constants [b]; card(1*P = 1); not(P('b)); soft e^1 [X] P(X); domain 2"},
}

func TestPeerReadings(t *testing.T) {
	checkReadings(t, "f.wfomcs", wfomcsReadings)
	checkReadings(t, "f.mln", mlnReadings)
}

func TestPeerRefusals(t *testing.T) {
	const all = "\\forall X: (P(X))\n"
	checkRefusals(t, "f.wfomcs", []reading{
		{"# nothing", "no statements"},
		{`\forall X: (P(X))‸`, `the domain as in "V = 10"`},
		{all + `‸\forall X: (Q(X)) V = 1`, "expected a connective"},
		{"‸V = 1\n" + all, "before the domain"},
		{`\forall X: (P(X)) & P(‸X) V = 1`, "X is a free variable"},
		{`\forall X: ‸~P(X) V = 1`, "around the scope"},
		{`\forall ‸x: (P(x)) V = 1`, "one capital letter"},
		{`‸forall x: P(x)`, "name the file .c2"},
		{`\forall X: (\forall Y: (\forall Z: (E(X,Y) | E(Y,‸Z)))) V = 1`, "Z is a third variable here, while X and Y"},
		{`\exists_{‸2} X: (P(X)) V = 1`, "needs a comparison"},
		{`\exists_{1mod‸0} X: (P(X)) V = 1`, "cannot be 0"},
		{`\forall X: (‸LEQ(X)) V = 1`, "takes 2 arguments"},
		{`\forall X: (n(X) | ‸n(X,X)) V = 1`, "n has arity 2 here"},
		{`\forall X: (P(X) | ‸p(X)) V = 1`, `give each a weight line after the domain, such as "1 1 p"`},
		{`‸true V = 1`, "no true"},
		{all + "V = ‸2.5", "whole number"},
		{all + "V = 1\n‸W = 2", "only one domain"},
		{all + "V = 1\n2 1 ‸Q", "unknown predicate Q"},
		{all + "V = 1\n2 1 P\n3 1 ‸P", "the weight of P is already given at line 3"},
		{all + "V = 1\n2‸,7 1 P", "decimal comma"},
		{all + "V = 1\n2 ‸P", "the weight of the false atoms"},
		{all + "V = 1\n‸|Q| = 1", "unknown predicate Q"},
		{all + "v = 2\nP(‸v2)", "whose 2 elements are named from v0 on"},
		{all + "v = 2\nP(‸v01)", "nor an element"},
		{all + "v = {ann, bob}\nP(‸bop)", "did you mean bob?"},
		{all + "v = 2\nP(‸X)", "X is a variable"},
		{all + "v = 2\nP(v0), ‸~P(v0)", "both P(v0) and its negation"},
	})
	checkRefusals(t, "f.mln", []reading{
		{"‸P(X)\nQ(X).\nV = 1", "needs a final dot"},
		{"1 P(X)‸.\nV = 1", "not both"},
		{"1‸,5 P(X)\nV = 1", "decimal comma"},
		{"E(X,Y) & E(Y,‸Z).\nV = 1", "third variable"},
	})
}

func TestFormatIsChosenByExtensionOrContent(t *testing.T) {
	samples := map[string]reading{
		".C2":     {"forall x: P(x)\nn = 2", "all(x P(x)); card(= 2 -1)"},
		".Wfomcs": {"ExactlyOne[P]\nn = 2", "all(X oneof(P(X))); domain 2"},
		".WFOMCS": {"\\forall X: (P(X))\nn = 2.", "all(X P(X)); domain 2"},
		".MLN":    {"-1 P(X)\nn = 2", "soft e^-1 [X] P(X); domain 2"},
		".Mln":    {"\\exists X: (P(X)).\nn = 2", "some(X P(X)); domain 2"},
		".c2":     {"2*|A| = 2 | A # \\forall.", "or(card(2*A = 2) A)"},
	}
	for extension, sample := range samples {
		for _, name := range []string{"my model" + extension, "-", "model.wfomc"} {
			checkReadings(t, name, []reading{sample})
		}
	}
	checkRefusals(t, "-", []reading{{"forall x: P(x)‸.", "end of the line"}})
}
