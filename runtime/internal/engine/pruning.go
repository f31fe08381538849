package engine

import (
	"context"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// FirstPrecision returns the bits with which floats begin.
func FirstPrecision(digits, n int) int {
	return 64 + int(float64(digits)*math.Ln10/math.Ln2+4*math.Log2(float64(n)+1))
}

// PrunedBits returns the accuracy that pruning aims at, in floats of some precision. At first it is 8 bits more than the digits need.
func PrunedBits(precision, n int) int { return max(precision-FirstPrecision(0, n)+8, 1) }

// pool puts together the vectors that go to the same rows of the same readings, if each is to be pruned against their sum.
// The layout keeps the first of a pool for them all, once for each observable, which it adds as a last entry.
func (l *Layout) pool(ctx context.Context) {
	var firsts [][]int
	for i := range l.frames {
		f, places, begun := &l.frames[i], map[string]int{}, len(l.pools)
		for _, vector := range l.Vectors[f.vectors[0]:f.vectors[1]] {
			kernel.Check(ctx)
			key, observables := l.destination(f, vector)
			if len(observables) == 0 {
				continue
			}
			if _, ok := places[key]; !ok || !l.Prunes() {
				places[key], l.pools = len(l.pools), append(l.pools, kernel.Pool{Observables: observables})
			}
			pool := &l.pools[places[key]]
			pool.Vectors = append(pool.Vectors, vector)
		}
		f.vectors[0] = len(firsts)
		for _, pool := range l.pools[begun:] {
			for _, observable := range pool.Observables {
				firsts = append(firsts, append(slices.Clip(pool.Vectors[0]), observable))
			}
		}
		f.vectors[1] = len(firsts)
	}
	l.Vectors = firsts
}

// destination names the readings and the row that a vector adds to, and lists their observables.
func (l *Layout) destination(f *frame, vector []int) (name string, observables []int) {
	if l.Torus != nil {
		return fmt.Sprint(vector), []int{kernel.NoObservable}
	}
	var key []byte
	values := l.tally(f, vector)
	possible := l.derive(f, values)
	for _, statistic := range l.sum.Columns {
		key = binary.AppendVarint(key, values[statistic])
	}
	for k, tests := range f.filters {
		if possible && tests.passes(values) {
			key, observables = binary.AppendVarint(key, int64(k)), append(observables, l.sum.Observable(f.readings[k]))
		}
	}
	slices.Sort(observables)
	return string(key), slices.Compact(observables)
}

// observing returns, by the place of their readings, the tests of those that have an observable.
func (l *Layout) observing(f *frame, observable int) iter.Seq2[int, filter] {
	return func(yield func(int, filter) bool) {
		for k, tests := range f.filters {
			if l.sum.Observable(f.readings[k]) == observable && !yield(k, tests) {
				return
			}
		}
	}
}

// SmallProxies returns those that are too small a part of the layout's sum, by its survey.
func (l *Layout) SmallProxies() (small []plan.Part) {
	pruner, ok := l.Task.(kernel.Pruner)
	for i, pool := range l.pools {
		for _, o := range pool.Observables {
			if ok && o != kernel.NoObservable && !(pruner.Share(i, o) >= kernel.LeastShare) {
				small = append(small, plan.Part{Sum: l.Choice.Sum, Reading: l.sum.ProxyReading(o)})
			}
		}
	}
	return small
}

// Prunes reports whether some sum of the job is pruned.
func (j *Job) Prunes() bool {
	return slices.ContainsFunc(j.batches, func(b *batch) bool { return b.Prunes() })
}

// prune sets an array to one part of a pruner's values.
func (j *Job) prune(ctx context.Context, f *ball.Field, b *batch, part int, out plan.Vec) {
	values, tally := b.Task.(kernel.Pruner).Values(ctx, PrunedBits(j.Spec.Precision, j.Most), b.Split, part)
	for i := range values {
		f.Load(out.At(i), values[i:][:1])
	}
	j.tallyLock.Lock()
	defer j.tallyLock.Unlock()
	j.tally.Summed, j.tally.Skipped = j.tally.Summed+tally.Summed, j.tally.Skipped+tally.Skipped
}

// Tally returns what pruning has done so far.
func (j *Job) Tally() kernel.Tally {
	j.tallyLock.Lock()
	defer j.tallyLock.Unlock()
	return j.tally
}
