package agreement

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/ground"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

// solveWith returns the result of a file at one size, and its program.
func solveWith(t *testing.T, o frontend.Options, name, text string, n, digits int, sizes map[string]int) (runtime.Result, *plan.Program) {
	t.Helper()
	theory, err := o.Parse(name, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p := compile(t, theory, passes.Options{})
	for r, err := range runtime.Solve(t.Context(), p, n, n, runtime.Options{Queries: true, Marginals: true, Digits: digits, Sizes: sizes, Memory: 500 << 20}) {
		if err != nil {
			t.Fatal(err)
		}
		return r, p
	}
	panic("no result")
}

func lines(count int, line func(i int) string) (text string) {
	for i := range count {
		text += line(i) + "\n"
	}
	return text
}

func database(text string) frontend.Options {
	return frontend.Options{Evidence: []frontend.Database{{Name: "f.db", Data: []byte(text)}}}
}

// The Ising model on a ring: (a+1)^n + (a−1)^n, in which two neighbours agree with the weight a.
func TestARingOfFactsHasTheValuesOfItsTransferMatrix(t *testing.T) {
	t.Parallel()
	const n, model = 300, "domain person = {...}\npredicate E(person, person), S(person)\nclosed E\nsoft ln(3): E(x, y) & (S(x) <-> S(y))\n"
	ring := lines(n, func(i int) string { return fmt.Sprintf("E(P%d, P%d)", i, (i+1)%n) })
	r, _ := solveWith(t, database(ring+"S(P0)"), "f.c2", model+"marginals S\nexpect agreeing: E(x, y) & (S(x) <-> S(y))", 0, 0, nil)
	// mixed is 4^k·2^(n−k) + 2^k·4^(n−k), which over 4^n + 2^n is the correlation at the distance k.
	mixed := func(k int) *big.Int { return new(big.Int).Add(power(small(2), n+k), power(small(2), 2*n-k)) }
	same := func(k int) *big.Rat {
		return new(big.Rat).SetFrac(new(big.Int).Add(mixed(0), mixed(k)), product(small(2), mixed(0)))
	}
	if want := new(big.Int).Rsh(mixed(0), 1); r.Count.Fraction() != want.String() || len(r.Marginals) != n-1 {
		t.Fatalf("got %s and %d marginals, want %v", r.Count.Fraction(), len(r.Marginals), want)
	}
	for i, m := range r.Marginals {
		if m.Atom != fmt.Sprintf("S(P%d)", i+1) || m.Probability.Rat().Cmp(same(i+1)) != 0 {
			t.Fatalf("%s is %s, want %v", m.Atom, m.Probability.Fraction(), same(i+1))
		}
	}
	if want := new(big.Rat).Mul(same(1), big.NewRat(n, 1)); r.Expectations[0].Rat().Cmp(want) != 0 {
		t.Errorf("the expectation is %s, want %v", r.Expectations[0].Fraction(), want)
	}
}

// Forbidden pairs beside counting quantifiers and unnamed elements, against rook polynomials.
func TestPermutationsThatAvoidAPathOfFacts(t *testing.T) {
	t.Parallel()
	const n, steps = 30, 12
	path := lines(steps, func(i int) string { return fmt.Sprintf("!F(P%d, P%d)", i, i+1) })
	r, p := solveWith(t, database(path), "f.c2", "forall x: exists=1 y: F(x, y)\nforall y: exists=1 x: F(x, y)", n, 0, nil)
	want := sum(0, steps, 1, func(k int) *big.Int {
		return product(small(1-k%2*2), binomial(steps, k), new(big.Int).MulRange(1, int64(n-k)))
	})
	if r.Count.Fraction() != want.String() || !slices.Contains(p.Kernels(), "network") {
		t.Errorf("got %s by %v, want %v", r.Count.Fraction(), p.Kernels(), want)
	}
}

func TestFactsThatJoinNothingMayBeDense(t *testing.T) {
	t.Parallel()
	const n = 60
	all := lines(n*n, func(i int) string { return fmt.Sprintf("E(P%d, P%d)", i/n, i%n) })
	r, _ := solveWith(t, database(all), "f.c2", "closed E\nsoft ln(2): E(x, y) & S(x)", n, 0, nil)
	if want := power(new(big.Int).Add(power(small(2), n), small(1)), n); r.Count.Fraction() != want.String() {
		t.Errorf("got %s, want %v", r.Count.Fraction(), want)
	}
}

func TestAModelWithACopyForEachOfManyConstants(t *testing.T) {
	t.Parallel()
	const pages, words = 40, 30
	o := database(lines(pages*words, func(i int) string {
		return fmt.Sprintf("%sHas(P%d, W%d)", map[bool]string{true: "!"}[i%words >= i/words], i/words, i%words)
	}))
	o.Marginals = []string{"Topic"}
	r, _ := solveWith(t, o, "f.mln", "topic = {A, B, C}\nHas(page, word)\nTopic(page, topic!)\nlog(2) Has(p, +w) ^ Topic(p, A)", 0, 0, nil)
	for i, m := range r.Marginals {
		first := power(small(2), min(i/3, words))
		want := new(big.Rat).SetFrac([]*big.Int{first, small(1), small(1)}[i%3], new(big.Int).Add(first, small(2)))
		if m.Probability.Rat().Cmp(want) != 0 {
			t.Errorf("%s is %s, want %v", m.Atom, m.Probability.Fraction(), want)
		}
	}
	if len(r.Marginals) != 3*pages {
		t.Errorf("there are %d marginals", len(r.Marginals))
	}
}

// An atom of three picked elements once took its weight from the value where those did not exist.
func TestMarginalsOfArity3LeaveTheValueAlone(t *testing.T) {
	t.Parallel()
	const model = "domain row = n\ndomain box = {a, b}\npredicate R(box, box, row)\nweight R = -1\nmarginals R"
	for n, want := range []string{"1", "0"} {
		if r, _ := solveWith(t, frontend.Options{}, "f.c2", model, n, 0, nil); r.Count.Fraction() != want {
			t.Errorf("n=%d: got %s, want %s", n, r.Count.Fraction(), want)
		}
	}
}

// The inner kernel was once given a cell whose weights had cancelled.
func TestANetworkWhoseUnnamedCellsCancel(t *testing.T) {
	t.Parallel()
	const model = "predicate P/1, Q/1\nweight P = -1\nforall x: exists<=1 y: E(x, y) & Q(y)\nsoft ln(2): F(x, y) & P(x) & P(y)\nclosed F\n"
	agreeOn(t, database("P(A)\nP(B)\nF(A, B)"), model, passes.Options{Kernel: "residual", Without: []string{"singles"}}, 4)
}

// A pair weight that no pair takes once kept a marker that its method had dropped.
func TestANetworkWhoseSizesAreFixedByItsSorts(t *testing.T) {
	t.Parallel()
	const model = "domain row = n + 2\nconstant a, b in row\ndomain box = n\npredicate P(row), E(row, row)\nforall x: P(x)\n" +
		"|E| = n\nE(a, a) & E(b, b) & E(a, b) & P(b)\nclosed P\nmarginals E"
	agreeOn(t, frontend.Options{}, model, passes.Options{Without: []string{"singles"}}, 2)
}

// A cardinality ties together atoms that no sentence mentions.
func TestMarginalsOfArity3UnderACardinalityAreRefused(t *testing.T) {
	t.Parallel()
	_, err := passes.Compile(parse(t, "f.c2", "predicate R/3\n|R| != 2\nmarginals R", nil), passes.Options{})
	if err == nil || !strings.Contains(err.Error(), "both marginals and a cardinality") {
		t.Errorf("got %v", err)
	}
}

// The two cells of b differ only beside the named rows, and were once matched with each other's weights.
func TestAnObservationKeepsTheWeightsOfCellsThatLookAlike(t *testing.T) {
	t.Parallel()
	const model = "domain row = n + 1\nconstant a in row\ndomain box = n + 2\nconstant c, b in box\npredicate P(row), E(box, row)\n" +
		"soft ln(2): E(x, y) -> (exists<=1 x in row: P(x))\nsoft ln(2): P(x) -> E(b, x)\nsoft ln(2): P(x) -> (exists y in row: ~E(b, y))\n" +
		"marginals P\nclosed E\nP(a)"
	agreeOn(t, frontend.Options{}, model, passes.Options{Without: []string{"network", "spell"}}, 2)
}

func agreeOn(t *testing.T, read frontend.Options, model string, o passes.Options, to int) {
	theory, err := read.Parse("f.c2", []byte(model))
	if err != nil {
		t.Fatal(err)
	}
	from, want := grounded(t, theory, to)
	results := solveIfCheap(t, compile(t, theory, o), from, to)
	if !slices.EqualFunc(results, want, func(r runtime.Result, want *ground.Result) bool { return answerOf(r).matches(want, false) }) {
		t.Errorf("got %v, want %v", results, want)
	}
}

const cases = "../../../../shared/cases"

// rowsOf returns the table of a folder of cases, without its heading.
func rowsOf(t *testing.T, folder string) (rows [][]string, read func(name string) string) {
	if _, err := os.Stat(cases); err != nil {
		t.Skip("the shared cases are absent")
	}
	read = func(name string) string {
		data, err := os.ReadFile(filepath.Join(cases, folder, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	reader := csv.NewReader(strings.NewReader(read("expected.tsv")))
	reader.Comma, reader.LazyQuotes = '\t', true
	rows, err := reader.ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatal("no cases: ", err)
	}
	return rows[1:], read
}

func TestCasesOfDomainsAndFacts(t *testing.T) {
	t.Parallel()
	rows, read := rowsOf(t, "domains")
	for _, row := range rows {
		n, _ := strconv.Atoi(row[1])
		if r, _ := solveWith(t, frontend.Options{}, row[0], read(row[0]), n, 0, nil); r.Count.Fraction() != row[2] {
			t.Errorf("%v: got %s", row, r.Count.Fraction())
		}
	}
	rows, read = rowsOf(t, "reports")
	for _, row := range slices.DeleteFunc(rows, func(row []string) bool { return row[4] != "evidence" }) {
		n, _ := strconv.Atoi(row[1])
		r, p := solveWith(t, frontend.Options{}, row[0], read(row[0]), n, 0, nil)
		got := r.Count
		if row[2] != "value" {
			got = r.Queries[slices.Index(p.Queries, row[2])]
		}
		if got.Decimal(20) != row[3] {
			t.Errorf("%v: got %s", row, got.Decimal(20))
		}
	}
}

func TestCasesOfAlchemy(t *testing.T) {
	t.Parallel()
	rows, read := rowsOf(t, "alchemy")
	runs := map[[3]string]map[string]float64{}
	for _, row := range rows {
		run := [3]string(row)
		if runs[run] == nil {
			runs[run] = map[string]float64{}
		}
		runs[run][row[3]], _ = strconv.ParseFloat(row[4], 64)
	}
	for run, want := range runs {
		o, sizes := optionsOf(strings.Fields(run[2]))
		for _, name := range strings.FieldsFunc(strings.TrimPrefix(run[1], "-"), func(r rune) bool { return r == ',' }) {
			o.Evidence = append(o.Evidence, frontend.Database{Name: name, Data: []byte(read(name))})
		}
		r, _ := solveWith(t, o, run[0], read(run[0]), 0, 15, sizes)
		got := map[string]float64{}
		if _, ok := want["ln"]; ok {
			got["ln"] = r.Count.Log10() * math.Ln10
		}
		for _, m := range r.Marginals {
			got[m.Atom], _ = strconv.ParseFloat(m.Probability.Decimal(15), 64)
		}
		if !maps.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*max(1, y) }) {
			t.Errorf("%v:\n got %v\nwant %v", run, got, want)
		}
	}
}

func optionsOf(flags []string) (o frontend.Options, sizes map[string]int) {
	lists := map[string]*[]string{"--marginals": &o.Marginals, "--open": &o.Open, "--closed": &o.Closed}
	for i, flag := range flags {
		o.SplitClauses = o.SplitClauses || flag == "--split-clauses"
		if list := lists[flag]; list != nil {
			*list = strings.Split(flags[i+1], ",")
		}
		if name, size, ok := strings.Cut(flag, "="); ok {
			sizes = map[string]int{}
			sizes[name], _ = strconv.Atoi(size)
		}
	}
	return o, sizes
}
