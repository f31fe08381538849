package frontend

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/ir"
)

// describe spells out a theory, apart from its positions and vocabulary.
func describe(t *ir.Theory) string {
	var parts []string
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }
	for _, p := range t.Params {
		add("%s=%s", p.Name, p.Value.RatString())
	}
	if t.Order != ir.Unordered {
		add("order %s", map[ir.Order]string{ir.OrderAll: "all", ir.OrderFixed: "fixed"}[t.Order])
	}
	if t.Constants != nil {
		add("constants %v", t.Constants)
	}
	for _, f := range t.Sentences {
		add("%s", describeFormula(f))
	}
	for _, s := range t.Softs {
		add("soft %s%s %v %s", map[bool]string{true: "e^"}[s.Exponential], s.Weight.RatString(), s.Vars, describeFormula(s.Formula))
	}
	for _, q := range t.Queries {
		add("query %s %s", q.Name, describeFormula(q.Sentence))
	}
	for _, p := range t.Predicates {
		if one := big.NewRat(1, 1); p.True.Cmp(one) != 0 || p.False.Cmp(one) != 0 {
			add("weights %s %s %s", p.Name, p.True.RatString(), p.False.RatString())
		}
	}
	if t.Distribution != nil {
		add("distribution %v", t.Distribution)
	}
	if t.HasDomain {
		add("domain %d", t.Domain)
	}
	return strings.Join(parts, "; ")
}

func describeVocabulary(t *ir.Theory) string {
	var parts []string
	for _, p := range t.Predicates {
		parts = append(parts, fmt.Sprintf("%s/%d", p.Name, p.Arity))
	}
	return strings.Join(parts, " ")
}

var opNames = map[ir.Op]string{
	ir.True: "true", ir.False: "false", ir.Equal: "eq", ir.Less: "less", ir.Not: "not", ir.And: "and", ir.Or: "or",
	ir.Implies: "implies", ir.Iff: "iff", ir.OneOf: "oneof", ir.Forall: "all", ir.Exists: "some",
}

func describeFormula(f *ir.Formula) string {
	head := opNames[f.Op] + f.Pred
	rel := []string{"=", "!=", "<", "<=", ">", ">=", fmt.Sprintf("=%%%d=", f.Modulus)}[f.Rel]
	var args []string
	switch f.Op {
	case ir.Step:
		head = fmt.Sprintf("%s%+d", map[bool]string{false: "step", true: "cycle"}[f.Cyclic], f.Offset)
	case ir.Count:
		head = fmt.Sprintf("count%s%d", rel, f.K)
	case ir.Cardinality:
		head = "card"
		for _, size := range f.Sizes {
			args = append(args, size.Coef.RatString()+"*"+size.Pred)
		}
		args = append(args, rel)
		for _, coefficient := range f.Right {
			args = append(args, coefficient.RatString())
		}
	}
	if f.Var != "" {
		args = append(args, f.Var)
	}
	for _, term := range f.Terms {
		args = append(args, map[bool]string{true: "'"}[term.Constant]+term.Name)
	}
	for _, arg := range f.Args {
		args = append(args, describeFormula(arg))
	}
	if args == nil {
		return head
	}
	return head + "(" + strings.Join(args, " ") + ")"
}

func mustParse(t *testing.T, name, text string) *ir.Theory {
	t.Helper()
	theory, err := Parse(name, []byte(text), nil)
	if err != nil {
		t.Fatalf("%.2000q:\n%v", text, err)
	}
	return theory
}

// checkRoundTrip checks that Format keeps the theory, and is idempotent.
func checkRoundTrip(t *testing.T, name, text string) {
	t.Helper()
	want := mustParse(t, name, text)
	tidy, err := Format(name, []byte(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	got := mustParse(t, "tidy.c2", tidy)
	if describe(got) != describe(want) || describeVocabulary(got) != describeVocabulary(want) {
		t.Fatalf("%q became %q\n got %s; %s\nwant %s; %s", text, tidy,
			describe(got), describeVocabulary(got), describe(want), describeVocabulary(want))
	}
	if again, err := Format("tidy.c2", []byte(tidy), nil); again != tidy {
		t.Fatalf("%q became %q, and then %q (%v)", text, tidy, again, err)
	}
}

type reading struct{ text, want string }

func checkReadings(t *testing.T, name string, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(fmt.Sprintf("%.40s", r.text), func(t *testing.T) {
			if got := describe(mustParse(t, name, r.text)); got != r.want {
				t.Errorf("%q\n got %s\nwant %s", r.text, got, r.want)
			}
			checkRoundTrip(t, name, r.text)
		})
	}
}

// checkRefusals takes texts with a ‸ at the place of the error, or with none
// for an error of the whole file, and a part of each message.
func checkRefusals(t *testing.T, name string, refusals []reading) {
	t.Helper()
	for _, r := range refusals {
		var want ir.Pos
		if before, _, marked := strings.Cut(r.text, "‸"); marked {
			lines := strings.Split(before, "\n")
			want = ir.Pos{Line: len(lines), Col: len([]rune(lines[len(lines)-1])) + 1}
		}
		_, err := Parse(name, []byte(strings.Replace(r.text, "‸", "", 1)), nil)
		if got, ok := err.(*ir.Error); !ok {
			t.Errorf("%.200q: got %v, want an error with %q", r.text, err, r.want)
		} else if got.Pos != want || !strings.Contains(got.Message, r.want) {
			t.Errorf("%.200q\n got %v %s\nwant %v %s", r.text, got.Pos, got.Message, want, r.want)
		}
	}
}
