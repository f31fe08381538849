// Package explain joins the compiler's account of a theory to the runtime's choice of kernel.
package explain

import (
	"context"
	"fmt"
	"strings"

	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime"
)

// Text describes the passes, and then the choice at each size. Without sizes it
// takes the theory's own, or a small and a larger one.
func Text(ctx context.Context, t *ir.Theory, o passes.Options, sizes []int) (string, error) {
	account, err := passes.Explain(t, o)
	if err != nil {
		return "", err
	}
	compiled, err := passes.Compile(t, o)
	if err != nil {
		return "", err
	}
	if len(sizes) == 0 {
		sizes = []int{facts.LeastN(t) + 10, facts.LeastN(t) + 100}
		if t.HasDomain || !compiled.Program.UsesN() {
			sizes = []int{t.Domain}
		}
	}
	var text strings.Builder
	text.WriteString(account + "== choose\n")
	for _, n := range sizes {
		notes, err := runtime.Choices(ctx, compiled.Program, n)
		if err != nil {
			notes = []string{"refused: " + err.Error()}
		}
		if compiled.Program.UsesN() {
			fmt.Fprintf(&text, "at n = %d, ", n)
		}
		fmt.Fprintf(&text, "on one core:\n  %s\n", strings.Join(notes, "\n  "))
	}
	return text.String(), ctx.Err()
}
