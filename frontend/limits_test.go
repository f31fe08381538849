package frontend

import (
	"fmt"
	"strings"
	"testing"
)

// series joins the pattern, with i and i+1 as its arguments, for each i below count.
func series(count int, pattern, separator string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = fmt.Sprintf(pattern, i, i+1)
	}
	return strings.Join(parts, separator)
}

func TestLimits(t *testing.T) {
	repeat := strings.Repeat
	const tooDeep = "1001 levels deep; the limit is 1000"
	checkRefusals(t, "f.c2", []reading{
		{repeat(" ", 8<<20+1), "8388609 bytes; the limit is 8388608"},
		{repeat("(", 2_000_000) + "‸(", "2000001 names, numbers and symbols by here; the limit is 2000000"},
		{repeat("(", 1000) + "‸" + repeat("(", 5000), tooDeep},
		{repeat("~", 1000) + "‸" + repeat("~", 5000) + "A", tooDeep},
		{repeat("A -> ", 1000) + "A ‸-> A", tooDeep},
		{"‸" + repeat("A <-> ", 5000) + "A", tooDeep},
		{"‸forall " + repeat("x, ", 5000) + "x: A", tooDeep},
		{"‸" + repeat("A", 256), "256 characters; the limit is 255"},
		{"exists=‸1001 x: A", "the count is 1001; the limit is 1000"},
		{"exists=1 mod ‸1e30 x: A", "the limit is 1000"},
		{"order all\nforall x: x = x - ‸1001", "the step is -1001; the limit is -1000"},
		{"predicate P/‸17", "the arity is 17; the limit is 16"},
		{"forall x: ‸P(x" + repeat(", x", 16) + ")", "the arity is 17; the limit is 16"},
		{"domain ‸1e10", "the limit is 1000000000"},
		{"soft ‸1e7: A", "the limit is 1000000"},
		{"param a = ‸1e999999999", "1000000000 digits; the limit is 10000"},
		{"param a = ‸1e-" + repeat("9", 400), "over 10^15 digits"},
		{"param a = 2^‸2^2^99", "over 10^15 digits"},
		{"param a = 7e9000*‸3e9000", "18002 digits; the limit is 10000"},
		{"n^‸1000000 = 1", "the degree in n is 1000000; the limit is 32"},
		{"n^20*‸n^20 = 1", "the degree in n is 40; the limit is 32"},
	})
	checkRefusals(t, "f.wfomcs", []reading{{"‸" + repeat("A -> ", 5000) + "A V = 1", tooDeep}})
	for text, want := range map[string]string{
		"param a = 1e9999\nparam b = 0" + repeat(" + a - a", 5000):     "the limit is 10000000",
		series(20_000, "param p%d = p%d", "\n") + "\nparam p20000 = 1": "the limit is 10000",
	} {
		if _, err := Parse("f.c2", []byte(text), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %.200v, want %s", text, err, want)
		}
	}
}

func TestLargeFilesWithinTheLimits(t *testing.T) {
	chain := mustParse(t, "f.c2", "forall x: P(x)"+strings.Repeat(" & P(x)", 99_999))
	if got := len(chain.Sentences[0].Args[0].Args); got != 100_000 {
		t.Errorf("got %d conjuncts in one node", got)
	}
	evidence := "ExactlyOne[P, Q]\nv = 20000\n" + series(10_000, "P(v%[1]d)", ", ")
	if got := len(mustParse(t, "f.wfomcs", evidence).Constants); got != 10_000 {
		t.Errorf("got %d constants", got)
	}
	checkRoundTrip(t, "f.wfomcs", evidence)
	checkRoundTrip(t, "f.c2", series(10_000, "P%[1]d", " | ")+"\n"+series(10_000, "|P%[1]d|", " + ")+" = 1")
	checkRoundTrip(t, "f.c2", strings.Repeat("A -> ", 1000)+"A")
	checkRoundTrip(t, "f.wfomcs", strings.Repeat("A -> ", 1000)+"A V = 1")
}
