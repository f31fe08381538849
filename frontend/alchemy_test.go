package frontend

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/c2gen/c2gen/ir"
)

const people = "person = {Ann, Bob}\nP(person)\nQ(person)\nE(person, person)\nRain\n"

// lastLines returns what a model becomes, after the lines that people makes.
func lastLines(t *testing.T, o Options, rules string) string {
	t.Helper()
	text, err := o.Format("f.mln", []byte(people+rules))
	if err != nil {
		t.Fatalf("%q: %v", rules, err)
	}
	mustParse(t, "tidy.c2", text)
	return strings.Join(strings.Split(strings.TrimSpace(text), "\n")[5:], "; ")
}

var alchemyReadings = []reading{
	{"P(x) v Q(x) ^ !E(x, x).", "forall x: P(x) | (Q(x) & ~E(x, x))"},
	{"P(x) => Q(x) => Rain.", "forall x: (P(x) -> Q(x)) -> Rain()"},
	{"-7e-1 P(x) <=> Q(y) =>\n  E(x, y)", "soft -7e-1: P(x) <-> (Q(y) -> E(x, y))"},
	{"+.5 P(x) v\n Q(x)", "soft .5: P(x) | Q(x)"},
	{"1. Exist y E(x, y) ^ x != y => Q(x)", "soft 1: exists y: E(x, y) & x != y -> Q(x)"},
	{"2 forall v E(v, Bob) v [P(v)]", "soft 2: forall v: E(v, Bob) | P(v)"},
	{"log(1-0.3/2) P(Ann) <= Q(Bob)", "soft ln(1 - 0.3/2): Q(Bob) -> P(Ann)"},
	{"logx(0) Rain", "soft -100: Rain()"},
	{"1 P(x), E(x, y) => Q(y)", "soft 1: P(x) & E(x, y) -> Q(y)"},
	{"1 E(x, y) => E(y, x), x != y", "soft 1: (E(x, y) -> E(y, x)) & x != y"},
	{"E(x, y), x != Ann.", "forall x, y: x != Ann -> E(x, y)"},
	{"1 *P(+x)", "soft 1: P(Ann); soft 1: ~P(Ann); soft 1: P(Bob); soft 1: ~P(Bob)"},
	{"1 E(+x, y) ^ E(y, z)", "soft 1: E(Ann, y) & E(y, z); soft 1: E(Bob, y) & E(y, z)"},
	{"*Boss(person!) 3.5 -1", "predicate Boss(person); closed Boss; exists=1 x: Boss(x); weight Boss = 3.5; weight ~Boss = -1"},
	{"In(city!, person)", "domain city = {...}; predicate In(city, person); forall y: exists=1 x: In(x, y)"},
	{"day = {-1,...,1, \"a day\"}", "domain day = {u_1, u0, u1, a_day, ...}"},
	{"day = 3 {Ann} /* two\nlines */", "domain day = 3; constant Ann_ in day  # two; # lines"},
	{"day = {}\nn(day)\nforall-x'(day)", "domain day = {...}; predicate n_(day); predicate forall_x_(day)"},
	{"day = {}\n1 P(x) v EXIST y y = x", "domain day = {...}; soft 1: P(x) | (exists y in person: y = x)"},
}

func TestAlchemyReadings(t *testing.T) {
	for _, r := range alchemyReadings {
		if got := lastLines(t, Options{}, r.text); got != r.want {
			t.Errorf("%q\n got %s\nwant %s", r.text, got, r.want)
		}
	}
}

func TestSplitClauses(t *testing.T) {
	for _, r := range []reading{
		{"2 E(x, y) => (P(x) <=> P(y))", "soft 2/2: ~E(x, y) | ~P(x) | P(y); soft 2/2: ~E(x, y) | ~P(y) | P(x)"},
		{"2 P(x) ^ Q(x) ^ (E(x, y) v P(y))", "soft 2/2: P(x) & Q(x); soft 2/2: E(x, y) | P(y)"},
		{"2 FORALL x P(x) v P(x) v !P(x)", "soft 2: P(x) | ~P(x)"},
		{"2 P(x) ^ EXIST y E(x, y)", "soft 2/2: P(x); soft 2/2: exists y: E(x, y)"},
		{"3 (P(x) v P(y)) ^ (Q(y) v Q(z))", "soft 3/2: P(x) | P(y); soft 3/2: Q(y) | Q(z)"},
		{"P(x) <=> Q(x).", "forall x: P(x) <-> Q(x)"},
	} {
		if got := lastLines(t, Options{SplitClauses: true}, r.text); got != r.want {
			t.Errorf("%q\n got %s\nwant %s", r.text, got, r.want)
		}
	}
	for text, want := range map[string]string{
		people + "1 [P(x) ^ Q(x)]":           "[ ]",
		people + "1 P(x) v FORALL y E(x, y)": "outermost",
		people + "1 EXIST y E(x, y) ^ P(y)":  "disjunction of literals",
		people + "log(2) P(x) <=> Q(x)":      "weight",
		"1 P(X)\nV = 2":                      "Alchemy-style",
	} {
		if _, err := (Options{SplitClauses: true}).Parse("f.mln", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

var alchemyRefusals = []reading{
	{"1 E(x, y) ^ E(y, ‸z) => E(x, z)", "variables"},
	{"‸T(person, person, person!)", "variables"},
	{"person ‸motherOf(person)", "function"},
	{"1 P(‸motherOf(x))", "function"},
	{"1 ‸motherOf(x) = y", "function"},
	{"1 P(x) ^ x ‸< y", "arithmetic"},
	{"1 P(x) ^ x ‸<= y", "arithmetic"},
	{"1 P(x ‸+ 1)", "arithmetic"},
	{"‸count(P(x)) = 2.", "arithmetic"},
	{"1 P(x), ‸[x = Ann] => Q(x)", "arithmetic"},
	{"‸exp(1) P(x)", "weight"},
	{"‸1/2 P(x)", "weight"},
	{"‸$w = 2", "weight"},
	{"‸@1.5 P(x)", "weight"},
	{"‸w: P(x)", "weight"},
	{"‸log(0) P(x)", "weight"},
	{"1 P(x)‸.", "weight"},
	{"‸P(x) => Q(x)", "learn"},
	{"‸P(Q(x) ^ Rain) = 0.4", "probability"},
	{"sex = {‸male, female}", "subdomain"},
	{"1 P(x), x ‸in male", "subdomain"},
	{"‸#include \"other.mln\"", "directive"},
	{"P(x) ‸:- Q(x).", "directive"},
	{"1 ‸R(x)", "declared"},
	{"1 ‸P(x, y)", "declared"},
	{"D(day)\n1 P(x) ^ D(‸x)", "type"},
	{"D(day)\n1 P(x) ^ D(d) ^ ‸x = d", "type"},
	{"D(day)\n1 ‸x = y", "type"},
	{"day = 2 {Mon}\nD(day)\n1 D(+‸d)", "type"},
	{"‸day = 1 {Mon, Tue}", "below the number of its constants"},
	{"1 P‸(x", "never closed"},
	{"‸/* open", "never closed"},
	{"1 P(‸\"Ann)", "not closed"},
	{"day = {3,‸...,1}", "a range"},
}

func TestAlchemyRefusals(t *testing.T) {
	for _, r := range alchemyRefusals {
		checkRefusals(t, "f.mln", []reading{{people + r.text, r.want}})
	}
}

func FuzzAlchemy(f *testing.F) {
	for _, r := range append(alchemyReadings, alchemyRefusals...) {
		f.Add(strings.Replace(r.text, "‸", "", 1), "E(Ann, Cy)\n?P(3)\nperson = {1,...,3}")
	}
	f.Add("A(% P(x) ^ !E(x, x).", "") // a bracket that is never closed once made the reader look ahead for ever
	f.Add("1 !forest[E] v components[E] <= 2\nconnected[E].", "E(Ann, Cy)")
	f.Fuzz(func(t *testing.T, rules, database string) {
		o := Options{Evidence: []Database{{"f.db", []byte(database)}}, SplitClauses: len(rules)%2 == 0}
		text, err := o.Format("f.mln", []byte(people+rules))
		if fault, ok := err.(*ir.Error); err != nil && (!ok || strings.Contains(fault.Error(), "%!") && !strings.Contains(rules+database, "%")) {
			t.Fatalf("malformed error %#v", err)
		}
		if err == nil && len(text) < 1<<20 {
			mustParse(t, "tidy.c2", text)
		}
	})
}

func faultLines(err error) (lines []string) {
	for fault, _ := err.(*ir.Error); fault != nil; fault = fault.Next {
		lines = append(lines, fmt.Sprint(fault.File, ":", fault.Pos.Line))
	}
	return lines
}

func TestEveryLineOutsideTheLogicIsListed(t *testing.T) {
	for _, c := range []struct{ name, text, database, want string }{
		{"f.mln", people + "1 E(x, y) ^ P(z)\n1 P(f(x))\nP(x).\n1 R(x)\nE(x, y) v E(y, z).", "", "[f.mln:6 f.mln:7 f.mln:9 f.mln:10]"},
		{"-", "// a model\nP(t)\n#include x\n2 P(x).", "", "[-:3 -:4]"},
		{"f.c2", "soft 1: E(x, y) & P(z) & P(w)\nexists x: P(x)\nforall x, y, z: T(x, y, z)", "", "[f.c2:1 f.c2:3]"},
		{"f.mln", people, "0.7 P(Ann)\nP(Bob)\nAnn = motherOf(Bob)\nR(Ann)\nP(Ann\n!P(Bob)", "[f.db:1 f.db:3 f.db:4 f.db:5 f.db:6]"},
	} {
		_, err := Options{Evidence: []Database{{"f.db", []byte(c.database)}}}.Parse(c.name, []byte(c.text))
		if got := fmt.Sprint(faultLines(err)); got != c.want {
			t.Errorf("%q: got %s, want %s\n%v", c.text, got, c.want, err)
		}
	}
}

const films = "domain person = {ann, ...}\ndomain film = {jaws, ...}\npredicate Likes(person, film), Rain\n"

func TestDatabaseRefusals(t *testing.T) {
	for _, c := range []struct{ model, database, want string }{
		{films, "Liks(ann, jaws)", "f.db:1:1: unknown predicate Liks: it is not declared in f; did you mean Likes?"},
		{films, "\nLikes(ann)", "f.db:2:1: Likes has arity 1 here, but is declared with arity 2"},
		{films, "Likes(jaws, ann)", "jaws has the wrong type: it is a constant of film, and this place takes one of person"},
		{films, "Rain\n!Rain", "f.db:2:1: the evidence states this atom both true and false: it contradicts Rain at f.db:1"},
		{films + "~Likes(ann, jaws)", "Likes(ann, jaws)", "contradicts !Likes(ann, jaws) at f:4"},
		{films, "town = {Rome}", "the type town is not declared"},
		{films, ".3 Rain", "probability"},
		{films, "1 Rain", "probability"},
		{films, "Likes(ann, sequel(jaws))", "function"},
		{"predicate P/1\nmarginals P", "P(a)\nP(_1)", "f.db:2:1: marginals write an unnamed element as _1"},
		{films, "Rain Rain", "holds one fact"},
		{"order fixed\npredicate P/1", "P(a)", "order fixed"},
	} {
		_, err := Options{Evidence: []Database{{"f.db", []byte(c.database)}}}.Parse("f", []byte(c.model))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.database, err, c.want)
		}
	}
}

func TestDatabasesAsTheyAreSaved(t *testing.T) {
	const plain = "E(Ann, \"Zoë B\")\n!P(Bob)\nQ(cy)\n"
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(strings.ReplaceAll(plain, "\n", "\r\n"))) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	want := lastLines(t, Options{Evidence: []Database{{"f.db", []byte(plain)}}}, "")
	if want != "E(Ann, Zoë_B); ~P(Bob); Q(cy); closed E, P, Q" {
		t.Fatalf("the plain file gives %s", want)
	}
	for _, saved := range []string{
		string(wide), "\ufeff" + plain, strings.ReplaceAll(plain, "\n", "\r"), strings.ReplaceAll(plain, "ë", "\xeb"), strings.ReplaceAll(plain, "ë", "e\u0308"),
		plain + plain + "?Q(cy)", "// facts\n\n\t E ( Ann ,\u00a0\"Zoë B\" ) // a pair\n/* two\nlines */ ! P(Bob)\n\n\nQ(cy)",
	} {
		if got := lastLines(t, Options{Evidence: []Database{{"f.db", []byte(saved)}}}, ""); got != want {
			t.Errorf("%q gives %s", saved, got)
		}
	}
}

func TestWhichPredicatesAreClosed(t *testing.T) {
	evidence := []Database{{"f.db", []byte("P(Ann)\n?Q(Bob)")}}
	for want, o := range map[string]Options{
		"[S P Q]":   {},
		"[S Q]":     {Marginals: []string{"P"}},
		"[P]":       {Open: []string{"S", "Q"}},
		"[S P Q E]": {Closed: []string{"E"}},
	} {
		o.Evidence = evidence
		theory, err := o.Parse("f.mln", []byte(people+"*S(person)"))
		if err != nil || fmt.Sprint(theory.Closed) != want {
			t.Errorf("%+v: got %v, %v; want %s", o, theory.Closed, err, want)
		}
	}
}

func TestEvidenceThatBreaksARuleNamesIt(t *testing.T) {
	for _, c := range []struct{ rule, database, want string }{
		{"P(x) => Q(x).", "P(Ann)\n!Q(Ann)", "P(Ann) at f.db:1, and !Q(Ann) at f.db:2"},
		{"E(x, y) => E(y, x).", "E(Ann, Bob)", "E(Ann, Bob) at f.db:1, and E is closed"},
		{"P(x) => !Q(y).", "P(Ann)\nQ(Bob)", "P(Ann) at f.db:1, and Q(Bob) at f.db:2"},
		{"In(person, city!)", "In(Ann, Rome)\nIn(Bob, Rome)\nIn(Ann, Oslo)", "In(Ann, Rome) at f.db:1, and In(Ann, Oslo) at f.db:3"},
		{"Boss(person!)", "Boss(Ann)\nBoss(Bob)", "Boss(Ann) at f.db:1, and Boss(Bob) at f.db:2"},
		{"P(x) => EXIST y E(x, y).", "P(Ann)\nE(Bob, Ann)", "P(Ann) at f.db:1, and E is closed"},
		{"P(x) => EXIST y E(x, y).", "P(Ann)\nE(Ann, Bob)", ""},
	} {
		theory, err := Options{Evidence: []Database{{"f.db", []byte(c.database)}}}.Parse("f.mln", []byte(people+c.rule))
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprint(theory.Warnings)
		if c.want == "" && got != "[]" || c.want != "" && (!strings.HasPrefix(got, "[f.mln:6:1") || !strings.Contains(got, "the value is 0: "+c.want)) {
			t.Errorf("%q: got %s, want %q", c.rule, got, c.want)
		}
	}
}
