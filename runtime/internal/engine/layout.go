package engine

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// MostPoints limits the values at which the markers of a sum are evaluated.
const MostPoints = 1 << 26

// A Layout is a method made ready for some sizes: the sizes of its groups that
// the kernel is given, and the points at which its markers are evaluated.
type Layout struct {
	*plan.Method
	Choice    plan.Choice // without its cuts
	Vectors   [][]int
	Points    int         // of all markers together
	Task      kernel.Task // nil if no vector is wanted
	Constants *kernel.Constants

	sum    *plan.Sum
	frames []frame
	words  float64       // about those of its longest value
	pools  []kernel.Pool // of a method that prunes or observes
}

// A frame is the part of a layout for one n.
type frame struct {
	Demand
	elements  int
	sorts     []int      // their sizes
	filters   []filter   // for each reading
	windows   []interval // for each statistic, the values that some reading wants
	offsets   []int64    // for each marker and then each carried one, the statistic at z^0
	powers    []interval // likewise, the wanted powers of z
	derived   []int64    // the offsets of the derived statistics
	exponents [][]int64  // of the method's factors, as digits of 61 bits with the sign of the whole
	vectors   [2]int     // its stretch of the layout's
}

// Layout returns nil if the chosen method does not serve every size. Where a marker
// with a shift has too few points, it gets more. It is refused after so many tries at size vectors.
func (s *Needs) Layout(ctx context.Context, c plan.Choice, tries int, room *kernel.Room) *Layout {
	sum := &s.Sums[c.Sum]
	l := &Layout{Method: &sum.Methods[c.Method], Choice: c, Points: 1, sum: sum, words: s.words()}
	l.Choice.Points, l.Choice.Cuts = slices.Clone(c.Points), nil
	served, needed, search := true, make([]int64, len(l.Markers)), newVectorSearch(ctx, l, tries)
	kernel.Must(s.Blame(cmp.Or(sum.SizesLine, sum.Line), func() {
		for _, d := range s.Demands[c.Sum] {
			n := s.SizeAt(d.N).Elements
			served = n >= l.From && (l.Below == 0 || n < l.Below) && (l.Observables != nil || sum.Observable(slices.Max(d.readings)) < 0)
			if !served {
				return
			}
			kernel.Check(ctx)
			f := s.newFrame(l, d)
			wanted := l.placeMarkers(s.Problem, &f, needed)
			if wanted {
				if l.Network == nil {
					search.count(&f)
				}
				l.frames = append(l.frames, f)
			}
		}
		l.addPoints(needed)
		if l.Network != nil {
			s.layNetwork(ctx, l, room)
			return
		}
		l.Vectors = search.list(room)
		if l.Prunes() || l.Observables != nil {
			l.pool(ctx)
		}
	}))
	if !served {
		return nil
	}
	if len(l.Vectors) > 0 {
		if n := l.Largest(); (l.Residual != nil || l.Inner() != nil && l.Inner().Residual != nil) && n > kernel.MostElements {
			kernel.Refuse(plan.SizeLimit, "try a smaller n",
				"n = %d is too large for a kernel that takes one element at a time: the limit is %d", n, kernel.MostElements)
		}
		l.Constants = s.constantsOf(l.Method)
		switch {
		case l.Network != nil:
		case l.Prunes():
			l.Task = kernel.NewPruner(kernel.Pruning{Program: s.Program, Method: l.Method, Constants: l.Constants, Pools: l.pools})
		case l.Observables != nil:
			l.Task = kernel.NewObserver(l.Method, l.pools)
		default:
			l.Task = kernel.New(l.Method, l.Constants, l.Vectors)
		}
	}
	return l
}

// Largest returns the number of elements at the last size at which something is wanted.
func (l *Layout) Largest() int { return l.frames[len(l.frames)-1].elements }

// Cost is that of the task, with what every unit does around it.
func (l *Layout) Cost() kernel.Cost {
	cost := l.Task.Cost()
	if l.Prunes() {
		return cost
	}
	cost.Setup += l.Constants.Cost() + 200*float64(len(l.Markers)+len(l.frames)*len(l.Factors))
	cost.Registers += float64(len(l.Weights))
	return cost
}

func (p *Problem) newFrame(l *Layout, d Demand) frame {
	f := frame{Demand: d, windows: slices.Repeat([]interval{{1, 0}}, l.Statistics)}
	f.elements, f.sorts = p.SizeAt(d.N).Elements, p.sortSizes(l.Sorts, l.Sizes, d.N)
	for _, reading := range d.readings {
		tests := p.filter(slices.Concat(l.sum.Readings[reading], l.Tests), d.N)
		f.filters = append(f.filters, tests)
		for statistic := range f.windows {
			f.windows[statistic] = f.windows[statistic].join(tests.window(statistic))
		}
	}
	for _, derived := range l.Derived {
		f.derived = append(f.derived, floor(p.at(derived.Offset, d.N)))
	}
	for _, factor := range l.Factors {
		f.exponents = append(f.exponents, digitsOf(p.at(factor.Exponent, d.N)))
	}
	return f
}

// placeMarkers finds the wanted powers of each marker, and reports whether there
// are any. N points give the coefficients modulo z^N − 1, so N need only keep the
// other powers from folding onto the wanted ones.
func (l *Layout) placeMarkers(p *Problem, f *frame, needed []int64) bool {
	own := slices.Clone(needed)
	for i, m := range slices.Concat(l.Markers, l.Carried) {
		offset, stride := floor(p.at(m.Offset, f.N)), int64(m.Stride)
		possible := interval{max(ceil(p.at(m.Low, f.N)), offset), floor(p.at(m.High, f.N))}
		if max(offset, -offset, possible.high) >= farthest {
			kernel.Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the size of a predicate can pass the limit of 2^61", f.N)
		}
		wanted := possible.meet(f.windows[m.Statistic])
		if wanted.empty() {
			return false
		}
		possible, wanted = possible.powers(offset, stride), wanted.powers(offset, stride)
		if wanted.empty() {
			return false
		}
		if i < len(own) && l.Choice.Points[i].Shift == 0 {
			possible = interval{0, int64(l.Choice.Points[i].Count - 1)}
			wanted = possible
		}
		f.offsets, f.powers = append(f.offsets, offset), append(f.powers, wanted)
		if i < len(own) {
			own[i] = max(own[i], min(max(wanted.high-possible.low, possible.high-wanted.low)+1, 1<<36))
		} else if wanted.high > math.MaxInt32 {
			kernel.Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the size of a predicate can pass the limit of 2^31", f.N)
		}
	}
	copy(needed, own)
	return true
}

func (l *Layout) addPoints(needed []int64) {
	for i := range l.Choice.Points {
		count := int64(l.Choice.Points[i].Count)
		if count < needed[i] {
			count = kernel.Smooth(needed[i])
		}
		if all := int64(l.Points) * count; all > MostPoints {
			kernel.Refuse(plan.SizeLimit, fewerSizes, "the cardinalities need %d or more marker points, and the limit is %d", all, MostPoints)
		}
		l.Choice.Points[i].Count, l.Points = int(count), l.Points*int(count)
	}
}

// dimensions returns the number of points of each marker.
func (l *Layout) dimensions() []int {
	var counts []int
	for _, points := range l.Choice.Points {
		counts = append(counts, points.Count)
	}
	return counts
}

// tally returns what a vector says of each statistic: what its groups add, or its carried power.
func (l *Layout) tally(f *frame, vector []int) []int64 {
	values := make([]int64, l.Statistics)
	for g, group := range l.Groups {
		addTally(values, group, int64(vector[g]))
	}
	for i, power := range vector[len(l.Groups):][:len(l.Carried)] {
		l.carry(f, values, i, power)
	}
	return values
}

func (l *Layout) carry(f *frame, values []int64, i, power int) {
	values[l.Carried[i].Statistic] = f.offsets[len(l.Markers)+i] + int64(power)*int64(l.Carried[i].Stride)
}

// derive sets the derived statistics from the others, and reports whether any structure can have those.
func (l *Layout) derive(f *frame, values []int64) bool {
	for i, d := range l.Derived {
		sum := big.NewInt(f.derived[i])
		for statistic, times := range d.Of {
			sum.Add(sum, new(big.Int).Mul(big.NewInt(int64(times)), big.NewInt(values[statistic])))
		}
		value := new(big.Rat).SetFrac(sum, big.NewInt(int64(d.Divisor)))
		if max(f.derived[i], -f.derived[i], floor(value), -floor(value)) >= farthest {
			kernel.Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the size of a predicate can pass the limit of 2^61", f.N)
		}
		if !value.IsInt() {
			return false
		}
		values[d.Statistic] = floor(value)
	}
	return true
}

func addTally(values []int64, g plan.Group, elements int64) {
	for statistic, each := range g.Tally {
		values[statistic] += int64(each) * elements
	}
}
