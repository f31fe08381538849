package runtime

import (
	"context"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
)

func TestSolveYieldsOneErrorForABadCall(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, c := range map[string]struct {
		ctx      context.Context
		from, to int
		options  Options
	}{
		"0 or more, not -1": {t.Context(), -1, 3, Options{}},
		"is empty":          {t.Context(), 4, 3, Options{}},
		"threads":           {t.Context(), 3, 3, Options{Threads: -1}},
		"digits":            {t.Context(), 3, 3, Options{Digits: 1 << 30}},
		"memory":            {t.Context(), 3, 3, Options{Memory: -1}},
		"context is nil":    {nil, 3, 3, Options{}},
		"context canceled":  {cancelled, 3, 3, Options{}},
	} {
		var got []error
		for _, err := range Solve(c.ctx, &plan.Program{}, c.from, c.to, c.options) {
			got = append(got, err)
		}
		if len(got) != 1 || got[0] == nil || !strings.Contains(got[0].Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}
