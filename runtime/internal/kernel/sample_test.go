package kernel

import (
	"testing"
	"time"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

// searches run a test on the plain search, and on that by stages.
func searches(t *testing.T, test func(*testing.T, *Residual)) {
	const digraphs = "forall x: ~E(x, x)\nforall x: exists=3 y: E(x, y)\nforall x: exists=3 y: E(y, x)"
	t.Run("plain", func(t *testing.T) { test(t, compiled(t, digraphs, 40, "stages")) })
	t.Run("by stages", func(t *testing.T) { test(t, compiled(t, digraphs, 40)) })
}

func compiled(t *testing.T, text string, n int, without ...string) *Residual {
	theory, err := frontend.Parse("a.c2", []byte(text), nil)
	if err != nil {
		t.Fatal(err)
	}
	p, err := passes.Compile(theory, passes.Options{Kernel: "residual", Without: without})
	if err != nil {
		t.Fatal(err)
	}
	return &Residual{plan: p.Program.Sums[0].Methods[0].Residual, sizes: [][]int{{n}}}
}

func TestASampleTellsTheSizeOfASearch(t *testing.T) { searches(t, expectSampledSize) }

func expectSampledSize(t *testing.T, s *Residual) {
	room := NewRoom(1<<30, 0)
	s.sample(t.Context(), 1e6, time.Hour, room)
	sampled := s.Cost()
	s.Search(t.Context(), Unlimited, room)
	found := s.Cost()
	if ratio := sampled.SharedBytes / found.SharedBytes; found.SearchSteps < 5e6 || ratio < 0.5 || ratio > 2 || !sampled.Guessed || found.Guessed {
		t.Errorf("sampled %+v, found %+v", sampled, found)
	}
}

func TestASearchStaysInItsRoom(t *testing.T) { searches(t, expectRefusal) }

func expectRefusal(t *testing.T, s *Residual) {
	const limit = 4 << 20
	room := NewRoom(limit, 0)
	room.Threads = 2
	refusal := plan.AsRefusal(Catch(func() { s.Search(t.Context(), Unlimited, room) }))
	if refusal == nil || refusal.Limit != plan.MemoryLimit || !room.Fits(limit-1) {
		t.Errorf("got %v, and %v bytes are left", refusal, room.left)
	}
}
