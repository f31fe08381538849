package solve

import (
	"context"
	"errors"
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// costed is a job whose units cost what its entries say.
type costed struct {
	Work
	costs               []float64
	shared, least, most int64
	run                 func(ctx context.Context, unit int) error
}

func (c costed) Units() int                    { return len(c.costs) }
func (c costed) Cost(unit int) float64         { return c.costs[unit] }
func (c costed) Memory() (int64, int64, int64) { return c.shared, c.least, c.most }
func (c costed) Run(ctx context.Context, unit int, _ int64) ([]byte, error) {
	return []byte{byte(unit)}, c.run(ctx, unit)
}

func TestFit(t *testing.T) {
	job := costed{shared: 100, least: 10, most: 50}
	for _, c := range []struct {
		units int
		limit int64
		want  Crew
	}{
		{9, 1000, Crew{4, 50, 300}},
		{2, 1000, Crew{2, 50, 200}},
		{9, 180, Crew{4, 20, 180}},
		{9, 125, Crew{2, 12, 124}},
		{9, 110, Crew{1, 10, 110}},
		{9, 50, Crew{1, 10, 110}},
		{0, 50, Crew{0, 0, 100}},
	} {
		if got := Fit(job, c.units, 4, c.limit); got != c.want {
			t.Errorf("%d units in %d bytes: got %+v, want %+v", c.units, c.limit, got, c.want)
		}
	}
	vast := costed{shared: math.MaxInt64, least: math.MaxInt64, most: math.MaxInt64}
	if crew := Fit(vast, 9, 4, 1<<40); crew.Peak <= 1<<40 {
		t.Errorf("a vast job fits: %+v", crew)
	}
}

func TestRunDoesEachUnitOnce(t *testing.T) {
	job := costed{costs: make([]float64, 200), run: func(context.Context, int) error { return nil }}
	var got []int
	err := runUnits(t.Context(), job, All(job), Crew{Threads: 8}, func(_ int, result []byte) error {
		got = append(got, int(result[0]))
		return nil
	})
	if slices.Sort(got); err != nil || !slices.Equal(got, All(job)) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestRunKeepsWhatFinishesAfterAPanic(t *testing.T) {
	started := make(chan bool)
	job := costed{costs: []float64{3, 2, 1}, run: func(ctx context.Context, unit int) error {
		if unit == 0 {
			<-started
			panic("broken")
		}
		close(started)
		<-ctx.Done()
		return nil
	}}
	var got []int
	err := runUnits(t.Context(), job, All(job), Crew{Threads: 2}, func(unit int, _ []byte) error {
		got = append(got, unit)
		return errors.New("a later error")
	})
	if err == nil || !strings.Contains(err.Error(), "broken") || !slices.Equal(got, []int{1}) {
		t.Errorf("got units %v and error %v", got, err)
	}
}

func TestShardsAreBalancedAcrossJobs(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 20).Draw(t, "shards")
		jobs := rapid.SliceOf(rapid.SliceOf(rapid.Float64Range(0.001, 10))).Draw(t, "jobs")
		dealer, held, dearest := NewDealer(count, 3), make([]float64, count), 0.0
		for _, costs := range jobs {
			for unit, shard := range dealer.Deal(costed{costs: costs}) {
				held[shard] += costs[unit]
				dearest = max(dearest, costs[unit])
			}
		}
		if most := slices.Max(held); most*0.997-slices.Min(held) > dearest {
			t.Fatalf("loads %v differ by more than the dearest unit, %g", held, dearest)
		}
	})
}

func TestDealIgnoresTheLastBitsOfCosts(t *testing.T) {
	here, there := make([]float64, 50), make([]float64, 50)
	for unit := range here {
		here[unit] = 0.1 * float64(1+unit%3)
		there[unit] = math.Nextafter(here[unit], float64(unit%2))
	}
	a, b := NewDealer(7, 0).Deal(costed{costs: here}), NewDealer(7, 0).Deal(costed{costs: there})
	if !slices.Equal(a, b) {
		t.Errorf("owners differ:\n%v\n%v", a, b)
	}
}
