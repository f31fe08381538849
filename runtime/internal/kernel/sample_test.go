package kernel

import (
	"testing"
	"time"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes"
)

func digraphs(t *testing.T, n int) *Residual {
	theory, err := frontend.Parse("a.c2", []byte("forall x: exists=3 y: E(x, y)\nforall x: exists=3 y: E(y, x)"), nil)
	if err != nil {
		t.Fatal(err)
	}
	compiled, err := passes.Compile(theory, passes.Options{Kernel: "residual"})
	if err != nil {
		t.Fatal(err)
	}
	return &Residual{plan: compiled.Program.Sums[0].Methods[0].Residual, sizes: [][]int{{n}}}
}

func TestASampleTellsTheSizeOfASearch(t *testing.T) {
	s, room := digraphs(t, 40), NewRoom(1<<30, 0)
	s.sample(t.Context(), 1e6, time.Hour, room)
	sampled := s.Cost()
	s.Search(t.Context(), Unlimited, room)
	found := s.Cost()
	if ratio := sampled.SharedBytes / found.SharedBytes; found.SearchSteps < 5e6 || ratio < 0.5 || ratio > 2 || !sampled.Guessed || found.Guessed {
		t.Errorf("sampled %+v, found %+v", sampled, found)
	}
}

func TestASearchStaysInItsRoom(t *testing.T) {
	const limit = 4 << 20
	s, room := digraphs(t, 40), NewRoom(limit, 0)
	refusal := plan.AsRefusal(Catch(func() { s.Search(t.Context(), Unlimited, room) }))
	if refusal == nil || refusal.Limit != plan.MemoryLimit || !room.Fits(limit-1) {
		t.Errorf("got %v, and %v bytes are left", refusal, room.left)
	}
}
