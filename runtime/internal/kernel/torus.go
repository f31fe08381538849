package kernel

import (
	"context"
	"math"
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/ball"
)

func init() {
	pruners["torus"] = func(p Pruning) Pruner { return &torus{Pruning: p} }
}

// torus is the task of that kernel. Each pool is one box.
type torus struct {
	Pruning

	once    sync.Once
	failed  error
	weights *realWeights
	boxes   []*tilted
	cost    Cost
}

// torusGuard is the bits beyond those wanted that the powers and the sums take.
const torusGuard = 120

// Survey tilts the boxes.
func (t *torus) Survey(ctx context.Context, bits int) {
	t.once.Do(func() {
		t.failed = Catch(func() {
			t.weights, t.cost = evaluateReals(ctx, t.Program, t.Constants, bits+torusGuard), Cost{Lanes: 1, RootOrder: 1, Parts: 1, Guessed: true}
			for _, pool := range t.Pools {
				Check(ctx)
				box := newTilted(t.Method.Torus, t.weights, pool.Vectors[0], len(t.Method.Carried), bits)
				t.boxes = append(t.boxes, box)
				t.price(box, bits)
			}
		})
	})
	Must(t.failed)
}

func (t *torus) price(box *tilted, bits int) {
	const look, angle = 30, 60 // nanoseconds at a point that is skipped, and products to set up one that is not
	product, each := 500*(1+math.Pow(float64(bits)/1500, 1.7)), 3.0
	for _, times := range box.times {
		each += 3 + powCost(int(min(times, math.MaxInt32)))
	}
	all, first := box.expected()
	t.cost.Products += all*each*product + look*float64(box.points[len(box.points)-1])*all/first
	t.cost.Setup += 2*angle*product*first*float64(len(box.points)) + look*float64(Total(box.points))
	t.cost.Parts, t.cost.Registers = max(t.cost.Parts, first), max(t.cost.Registers, float64(Total(box.points))/8+4*min(first, mostAngles))
}

// Share has no use, as there are no observables.
func (t *torus) Share(int, int) float64 { return 1 }

// Cost counts nanoseconds for products.
func (t *torus) Cost() Cost { return t.cost }

func (t *torus) Split(parts int, _ plan.Cutting) plan.Split {
	return plan.Split{Parts: parts, Rule: plan.ByAngles}
}

// Outline gives the tori and their points. The task must be surveyed.
func (t *torus) Outline(s plan.Split) (outline []uint64, ok bool) {
	for _, box := range t.boxes {
		for axis, tilt := range box.tilt {
			outline = append(outline, uint64(int64(tilt*0x1p32)), uint64(box.from[axis]), uint64(box.points[axis]))
		}
	}
	return outline, s.Rule == plan.ByAngles
}

func (t *torus) Values(ctx context.Context, bits int, s plan.Split, part int) (values []ball.Ball, tally Tally) {
	t.Survey(ctx, bits)
	a := ball.NewArithmetic(bits + torusGuard)
	for _, box := range t.boxes {
		w := newTorusWalk(ctx, box, t.weights, bits+torusGuard)
		value := w.value(part, s.Parts)
		if part == 0 {
			value, tally.Skipped = a.Add(value, ball.Around(box.lost()/math.Ln2+1e-3)), max(tally.Skipped, math.Exp(box.lost()-box.bound+box.typical))
		}
		values, tally.Summed = append(values, value), tally.Summed+w.kept
	}
	return values, tally
}
