package kernel

import (
	"context"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

func init() {
	pruners["peaks"] = func(p Pruning) Pruner { return &peaks{Pruning: p} }
}

// peaks is the task of that kernel. Its vectors are numbered through all pools.
type peaks struct {
	Pruning

	once   sync.Once
	failed error
	table  *peakTable
	sights []sighting // for each pool

	cost  Cost
	forks []fork

	lock sync.Mutex
	idle []*peakSearch // with the ceilings that they have learnt
}

// search returns one that no other goroutine has, and the function that gives it back.
func (t *peaks) search(ctx context.Context) (s *peakSearch, done func()) {
	t.lock.Lock()
	defer t.lock.Unlock()
	if len(t.idle) == 0 {
		t.idle = append(t.idle, t.table.newSearch(ctx))
	}
	s, t.idle = t.idle[0], t.idle[1:]
	s.ctx, s.terms, s.work, s.nextCheck = ctx, 0, 0, 0
	return s, func() {
		t.lock.Lock()
		defer t.lock.Unlock()
		t.idle = append(t.idle, s)
	}
}

// prepare finds what every part needs: the weights, and how large each pool's sum is at least.
func (t *peaks) prepare(ctx context.Context, bits int) {
	t.once.Do(func() {
		t.failed = Catch(func() {
			n := 0
			for _, pool := range t.Pools {
				n = max(n, Total(pool.Vectors[0]))
			}
			t.table, _ = t.Constants.kept.Load().(*peakTable)
			if t.table == nil || t.table.n != n || t.table.bits != bits {
				t.table = newPeakTable(ctx, t.Program, t.Method, t.Constants, n, bits)
				t.Constants.kept.Store(t.table)
			}
			s := t.table.newSearch(ctx)
			for _, pool := range t.Pools {
				t.sights = append(t.sights, s.sight(pool.Vectors))
			}
			t.cost.Setup = float64(s.work) + 600*t.Constants.Cost() + 100*float64(n)
		})
	})
	Must(t.failed)
}

// Share returns the part of a pool's sum that an observable has at the highest peak.
func (t *peaks) Share(pool, observable int) (share float64) {
	o, counts, k := t.table.Observables[observable], t.sights[pool].counts, t.table
	if counts == nil {
		return 1
	}
	ratio := func(over, under plan.Weight) float64 {
		return math.Abs(float64(k.signs[over])) * math.Exp2(k.logs[over].Sub(k.logs[under]).Float())
	}
	chance := func(e plan.Observed, cell int) float64 {
		return counts[cell] / float64(max(sortSize(t.Method, t.Pools[pool].Vectors[0], e.Sort), 1)) * ratio(e.Weights[cell], k.Cells[cell].Weight)
	}
	for i := range k.Cells {
		others := 1.0
		if len(o.Elements) == 2 {
			others = 0
			for j := range k.Cells {
				between := 1.0
				if o.Between != nil {
					between = ratio(o.Between[i][j], k.Pair(i, j))
				}
				others += chance(o.Elements[1], j) * between
			}
		}
		share += chance(o.Elements[0], i) * others
	}
	return share
}

// depth returns how far below a pool's sum a branch is skipped. A small observable needs more.
func (t *peaks) depth(pool int) float64 {
	const spare = 12 // bits, as many branches are skipped
	least := 1.0
	for _, o := range t.Pools[pool].Observables {
		if o != NoObservable {
			least = min(least, max(t.Share(pool, o), LeastShare))
		}
	}
	return float64(t.table.bits) + spare - math.Log2(least)
}

// Survey prices the search: exactly if it is short, and else by a sample.
func (t *peaks) Survey(ctx context.Context, bits int) {
	const short, paths = 3e6, 200
	t.prepare(ctx, bits)
	s, done := t.search(ctx)
	v, first := &survey{peakSearch: s}, 0
	stride := (len(t.Pools) + 7) / 8
	for i, pool := range t.Pools {
		if (len(t.Pools)-1-i)%stride == 0 {
			t.cost.Products += float64(min(stride, i+1)) * t.surveyPool(v, i, first, short, paths/math.Sqrt(float64(min(len(t.Pools), 8))))
		}
		first += len(pool.Vectors)
	}
	s.mostWork = math.MaxInt64
	done()
	t.forks, t.cost.Parts, t.cost.Lanes, t.cost.RootOrder, t.cost.Guessed = v.forks, 1<<16, 1, 1, t.cost.Products > short
	t.cost.Products += t.cost.Setup
	t.cost.Setup = min(float64(v.work)/4, 2e7) + 3000*float64(len(t.Pools)*(len(t.table.Cells)+1))
	t.cost.SharedBytes = 40*float64(t.table.n) + 50*float64(len(t.table.Cells)*len(t.table.Cells))
	t.cost.Registers = min(mostHeld, t.cost.Products/8) / float64(300+bits)
}

func (t *peaks) surveyPool(v *survey, pool, first int, short int64, paths float64) float64 {
	vectors, before := t.Pools[pool].Vectors, v.work
	v.aim(t.sights[pool].size, t.depth(pool))
	v.mostWork = before + short
	for i := 0; i < len(vectors) && v.work < v.mostWork; i++ {
		v.visit(v.begin(vectors[i]))
	}
	if v.work < v.mostWork {
		return float64(v.work - before)
	}
	v.mostWork = math.MaxInt64
	return max(float64(short), v.sample(first, first+len(vectors)-1, func(i int) *branch { return v.begin(vectors[i-first]) },
		func(int, float64) int { return 0 }, "", paths))
}

// Cost counts nanoseconds for products.
func (t *peaks) Cost() Cost { return t.cost }

// Split forks where a branch has more work than a fraction of a part.
func (t *peaks) Split(parts int, _ plan.Cutting) plan.Split {
	var forks []string
	for _, f := range t.forks {
		if f.work > t.cost.Products/float64(4*parts) {
			forks = append(forks, f.path+":"+strings.Trim(fmt.Sprint(f.cells), "[]"))
		}
	}
	return plan.Split{Parts: parts, Rule: plan.ByForks, Forks: strings.Join(forks, ";")}
}

// readForks returns, by its path, whether each cell is in a fork's set.
func (t *peaks) readForks(s plan.Split) (forks map[string][]bool, ok bool) {
	forks = map[string][]bool{}
	for _, text := range strings.FieldsFunc(s.Forks, func(r rune) bool { return r == ';' }) {
		path, cells, _ := strings.Cut(text, ":")
		forks[path] = make([]bool, len(t.Method.Peaks.Cells))
		for _, word := range strings.Fields(cells) {
			cell, err := strconv.Atoi(word)
			if err != nil || cell < 0 || cell >= len(forks[path]) {
				return nil, false
			}
			forks[path][cell] = true
		}
	}
	return forks, true
}

func (t *peaks) Outline(s plan.Split) (outline []uint64, ok bool) {
	_, ok = t.readForks(s)
	for _, pool := range t.Pools {
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, pool.Vectors) // a hash takes every write
		outline = append(outline, hash.Sum64())
	}
	return outline, ok && s.Rule == plan.ByForks
}

// A dealing gives a search the branches of one part.
type dealing struct {
	*peakSearch
	forks       map[string][]bool
	part, parts int
}

// deal follows the forks from a branch, all of whose terms have some path.
func (d dealing) deal(b *branch, path string) {
	set := d.forks[path]
	if set == nil {
		hash := fnv.New64a()
		_, _ = hash.Write([]byte(path))
		if mixed := hash.Sum64() * 0x9e3779b97f4a7c15; int(mixed>>32*uint64(d.parts)>>32) == d.part {
			d.visit(b)
		}
		return
	}
	if !d.matters(b) {
		return
	}
	inside, isIn := 0, func(cell int) bool { return set[cell] }
	for g, cells := range b.sets {
		if slices.ContainsFunc(cells, func(cell int) bool { return set[cell] != set[cells[0]] }) {
			sp := newSplit(b.shape, g, isIn)
			for k, last := d.span(b, sp); k <= last; k++ {
				d.deal(d.peakSearch.part(b, sp, k), path)
			}
			return
		}
		if set[cells[0]] {
			inside += b.sizes[g]
		}
	}
	for _, p := range d.placed[:b.placed] {
		if set[p.cell] {
			inside += p.count
		}
	}
	d.deal(b, path+" "+strconv.Itoa(inside))
}

func (t *peaks) Values(ctx context.Context, bits int, s plan.Split, part int) (values []ball.Ball, tally Tally) {
	t.prepare(ctx, bits)
	forks, _ := t.readForks(s)
	search, done := t.search(ctx)
	d, vector, a := dealing{search, forks, part, s.Parts}, 0, ball.NewArithmetic(t.table.precision())
	for i, pool := range t.Pools {
		d.sum = d.exact
		if d.quads {
			d.sum = newQuadSum(d.peakTable)
		}
		d.aim(t.sights[i].size, t.depth(i))
		for _, sizes := range pool.Vectors {
			d.deal(d.begin(sizes), strconv.Itoa(vector))
			vector++
		}
		c, lost := d.sum.result(a)
		radius, orders := a.Add(ball.Around(lost), ball.Around(d.radius())), d.factorial(a, Total(pool.Vectors[0]))
		for _, o := range pool.Observables {
			values = append(values, a.Mul(t.observe(a, i, o, c, radius), orders))
		}
		tally.Skipped = max(tally.Skipped, math.Exp2(max(d.radius()-d.found, -1000)))
	}
	Must(a.Err())
	tally.Summed = d.terms
	done()
	return values, tally
}

// observe reads an observable off some counted terms, which together are off by at most a radius.
func (t *peaks) observe(a *ball.Arithmetic, pool, observable int, c counted[ball.Ball], radius ball.Ball) ball.Ball {
	if observable == NoObservable {
		return a.Add(c.total, radius)
	}
	k, sum, largest := t.table, ball.Ball{}, math.Inf(-1)
	add := func(count, ratio ball.Ball) {
		sum, largest = a.Add(sum, a.Mul(count, ratio)), max(largest, ratio.Size())
	}
	o := k.Observables[observable]
	ratios := make([][]ball.Ball, len(o.Elements))
	for e, element := range o.Elements {
		for cell, w := range element.Weights {
			ratios[e] = append(ratios[e], a.Mul(k.balls[w], a.Inv(k.balls[k.Cells[cell].Weight])))
		}
	}
	for i := range k.Cells {
		if len(o.Elements) == 1 {
			add(c.first[i], ratios[0][i])
			continue
		}
		for j := range k.Cells {
			if o.Elements[0].Weights[i] == plan.Zero || o.Elements[1].Weights[j] == plan.Zero || k.Pair(i, j) == plan.Zero {
				continue
			}
			ratio := a.Mul(ratios[0][i], ratios[1][j])
			if o.Between != nil && o.Between[i][j] != k.Pair(i, j) {
				ratio = a.Mul(ratio, a.Mul(k.balls[o.Between[i][j]], a.Inv(k.balls[k.Pair(i, j)])))
			}
			add(c.second[max(i, j)][min(i, j)], ratio)
		}
	}
	return a.Add(a.Mul(sum, a.Inv(ball.Int(waysToPick(t.Method, o, t.Pools[pool].Vectors[0])))), a.Mul(radius, ball.Around(largest)))
}
