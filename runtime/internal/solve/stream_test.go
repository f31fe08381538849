package solve

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/runtime/internal/engine"
)

// idle is a job whose units compute nothing.
type idle struct{}

func (idle) Cover(int) string                                { return "nothing" }
func (idle) Prepare(context.Context, []int) error            { return nil }
func (idle) Units() int                                      { return 5 }
func (idle) Cost(int) float64                                { return 1 }
func (idle) Memory() (shared, least, most int64)             { return 1, 1, 1 }
func (idle) Run(context.Context, int, int64) ([]byte, error) { return nil, nil }
func (idle) Add(int, []byte) error                           { return nil }

// sizes runs an idle job for each size from 0 to 5, which calls finishing at its end.
func sizes(finishing func(n int)) Run {
	source := func(_ context.Context, _ Basis, r engine.Request) iter.Seq2[*Job, error] {
		return func(yield func(*Job, error) bool) {
			for n := r.From; n <= r.To; n++ {
				finish := func(context.Context) ([]engine.Result, *Job, error) {
					finishing(n)
					return []engine.Result{{N: n}}, nil, nil
				}
				if !yield(&Job{Work: idle{}, From: n, To: n, Finish: finish}, nil) {
					return
				}
			}
		}
	}
	return Run{Source: source, Request: engine.Request{To: 5, Threads: 2, Memory: 100}}
}

func drain(stream iter.Seq2[engine.Result, error]) (reached []int, last error) {
	for result, err := range stream {
		if last = err; err == nil {
			reached = append(reached, result.N)
		}
	}
	return reached, last
}

func TestStreamRisesAndCanBeRepeated(t *testing.T) {
	var fractions []float64
	stream := Stream(t.Context(), sizes(func(int) {}), func(done float64) { fractions = append(fractions, done) })
	stream(func(engine.Result, error) bool { return false })
	fractions = nil
	if reached, err := drain(stream); err != nil || !slices.Equal(reached, []int{0, 1, 2, 3, 4, 5}) {
		t.Errorf("got %v, %v", reached, err)
	}
	if !slices.IsSorted(fractions) || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress was %v", fractions)
	}
}

func TestProgressCoversTheWholeRange(t *testing.T) {
	run := sizes(func(int) {})
	run.Advanced = func(p Progress) {
		if p.Computed+p.Left != 30 {
			t.Errorf("got %+v", p)
		}
	}
	if err := run.Results(t.Context(), func([]engine.Result) error { return nil }); err != nil || run.progress.Done() != 1 {
		t.Errorf("ended at %+v, %v", run.progress, err)
	}
}

func TestStreamTurnsAPanicIntoAnError(t *testing.T) {
	reached, err := drain(Stream(t.Context(), sizes(func(n int) { _ = []int{0, 1}[n] }), nil))
	if len(reached) != 2 || err == nil || !strings.HasPrefix(err.Error(), "internal error") {
		t.Errorf("got %v, %v", reached, err)
	}
}

func TestStreamLeavesWorkThatIgnoresTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reached, err := drain(Stream(ctx, sizes(func(int) {
		cancel()
		<-t.Context().Done()
	}), nil))
	if len(reached) != 0 || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", reached, err)
	}
}
