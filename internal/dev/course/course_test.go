package course

import (
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

func TestValuesAreThoseOfThePlainPrograms(t *testing.T) {
	for _, p := range Problems {
		for _, n := range []int{p.Small, 2 * p.Small} {
			theory, err := frontend.Parse("problem.c2", []byte(p.Text(n)), nil)
			if err != nil {
				t.Fatalf("%s: %v", p.Name, err)
			}
			compiled, err := passes.Compile(theory, passes.Options{})
			if err != nil {
				t.Errorf("%s: %v", p.Name, err)
				continue
			}
			for result, err := range runtime.Solve(t.Context(), compiled.Program, n, n, runtime.Options{}) {
				if want := p.Plain(n).String(); err != nil || result.Count.Fraction() != want {
					t.Errorf("%s, n=%d: got %s, %v; want %s", p.Name, n, result.Count.Fraction(), err, want)
				}
			}
		}
	}
}
