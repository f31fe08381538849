package check

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/ground"
)

const (
	digits    = 30  // asked of a program with irrational weights
	precision = 256 // bits of the numbers that it is compared with
)

// A row is one line of a program's JSON output.
type row struct {
	N            int
	Count        string
	Queries      map[string]string
	Expectations map[string]string
	Marginals    map[string]string
	Distribution []struct {
		Sizes               map[string]int
		Weight, Probability string
	}
}

// summary says what was compared.
func (r row) summary() string {
	text := r.Count
	if len(r.Queries) > 0 {
		text += fmt.Sprintf(", queries: %d", len(r.Queries))
	}
	if len(r.Expectations) > 0 {
		text += fmt.Sprintf(", expectations: %d", len(r.Expectations))
	}
	if len(r.Marginals) > 0 {
		text += fmt.Sprintf(", marginals: %d", len(r.Marginals))
	}
	if len(r.Distribution) > 0 {
		text += fmt.Sprintf(", distribution rows: %d", len(r.Distribution))
	}
	return text
}

// differences describes each place where the program departs from grounding.
func (c *checker) differences(got row, want *ground.Result) []string {
	var found []string
	differ := func(what string, printed, expected any) {
		found = append(found, fmt.Sprintf("%s: the program gives %v, grounding gives %v", what, printed, expected))
	}
	compare := func(what, printed string, x ground.Number, divisor *ground.Number) {
		expected, ok := c.matches(printed, x, divisor)
		if !ok {
			differ(what, cmp.Or(printed, "nothing"), expected)
		}
	}
	compare("the value", got.Count, want.Value, nil)
	if want.Value.IsZero() {
		want = &ground.Result{} // a value of 0 gives no probabilities
	}
	queries, distribution := want.Queries, want.Distribution

	if printed, expected := len(got.Expectations)+len(got.Marginals), len(want.Expectations)+len(want.Marginals); printed != expected {
		differ("the number of expectations and marginals", printed, expected)
	}
	for i, weight := range want.Expectations {
		name := c.theory.Expectations[i].Name
		compare("expectation "+name, got.Expectations[name], weight, &want.Value)
	}
	for _, m := range want.Marginals {
		compare("the marginal of "+m.Atom, got.Marginals[m.Atom], m.Weight, &want.Value)
	}

	if len(got.Queries) != len(queries) {
		differ("the number of queries", len(got.Queries), len(queries))
	}
	for i, weight := range queries {
		name := c.theory.Queries[i].Name
		compare("query "+name, got.Queries[name], weight, &want.Value)
	}

	if len(got.Distribution) != len(distribution) {
		differ("the number of distribution rows", len(got.Distribution), len(distribution))
		return found
	}
	for i, entry := range got.Distribution {
		var sizes []int
		for _, predicate := range c.theory.Distribution {
			if size, ok := entry.Sizes[predicate]; ok {
				sizes = append(sizes, size)
			}
		}
		if !slices.Equal(sizes, distribution[i].Sizes) {
			differ(fmt.Sprintf("the sizes of distribution row %d", i+1), sizes, distribution[i].Sizes)
			continue
		}
		compare(fmt.Sprintf("the weight of sizes %v", sizes), entry.Weight, distribution[i].Weight, nil)
		compare(fmt.Sprintf("the probability of sizes %v", sizes), entry.Probability, distribution[i].Weight, &want.Value)
	}
	return found
}

// matches reports whether printed is x, or x over a divisor if there is one:
// letter for letter where numbers are exact, else to the last digit asked for.
func (c *checker) matches(printed string, x ground.Number, divisor *ground.Number) (expected string, ok bool) {
	if !c.approximate {
		exact, _ := x.Rat()
		if divisor != nil {
			by, _ := divisor.Rat()
			exact = new(big.Rat).Quo(exact, by)
		}
		return exact.RatString(), printed == exact.RatString()
	}
	near := new(big.Float).SetPrec(precision).Set(x.Float(precision))
	if divisor != nil {
		near.Quo(near, divisor.Float(precision))
	}
	tolerance, _, _ := big.ParseFloat(fmt.Sprintf("1e%d", 1-digits), 10, precision, big.ToNearestEven)
	tolerance.Abs(tolerance.Mul(tolerance, near))
	got, _, err := big.ParseFloat(printed, 10, precision, big.ToNearestEven)
	if err != nil || got.Abs(got.Sub(got, near)).Cmp(tolerance) > 0 {
		return near.Text('g', digits), false
	}
	return printed, true
}
