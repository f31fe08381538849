package frontend

import (
	"strings"
	"testing"

	"github.com/c2gen/c2gen/ir"
)

// fuzz checks that any input either gets an error at a place that exists, or
// keeps its theory and its comments through Format.
func fuzz(f *testing.F, name string, seeds ...[]reading) {
	for _, table := range seeds {
		for _, seed := range table {
			f.Add(strings.Replace(seed.text, "‸", "", 1))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		theory, err := Parse(name, []byte(text), nil)
		if err != nil {
			if fault, ok := err.(*ir.Error); !ok || fault.Pos.Col > len([]rune(fault.Line))+1 || strings.Contains(fault.Message, "%!") {
				t.Fatalf("%q: malformed error %#v", text, err)
			}
			return
		}
		checkRoundTrip(t, name, text)
		tidy, _ := Format(name, []byte(text), nil)
		if got, want := comments(tidy), comments(theory.Source.Text); got != want {
			t.Fatalf("%q: got comments %q, want %q", text, got, want)
		}
	})
}

func comments(text string) (all string) {
	for line := range strings.SplitSeq(strings.ReplaceAll(text, "＃", "#"), "\n") {
		if _, comment, ok := strings.Cut(line, "#"); ok {
			all += strings.TrimRight(comment, " ") + "\n"
		}
	}
	return all
}

func FuzzC2(f *testing.F)        { fuzz(f, "f.c2", c2Readings, c2Refusals, c2Slips) }
func FuzzWFOMCS(f *testing.F)    { fuzz(f, "f.wfomcs", wfomcsReadings) }
func FuzzMLN(f *testing.F)       { fuzz(f, "f.mln", mlnReadings) }
func FuzzAnyFormat(f *testing.F) { fuzz(f, "-", c2Readings, wfomcsReadings, mlnReadings) }
