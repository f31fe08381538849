package kernel

import (
	"context"
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A countdown is the automaton kernel where a word must add given amounts. A position is a state with what
// is left to add, and only those are visited that some word reaches. Only Cost and Run are safe from many goroutines.
type countdown struct {
	whole
	*plan.Automaton
	sizes   [][]int
	groups  int
	leaving [][]int       // the moves of each state
	most    []int64       // that one move adds to each entry
	carries [2]int64      // the least and the most that one move adds to the carried entries together
	byTotal map[int][]int // the vectors of each length

	// The search goes from the longest words down, and can be taken up again.
	left       int
	this, next *layer
	levels     []descent
	work       []float64 // after each level
	moves      float64
	widest     int
	taken      float64
}

// A descent holds the moves that give the positions with some elements left from those with one fewer.
type descent struct {
	positions    int
	moves, reads []plan.Move
}

func newCountdown(m *plan.Method, sizes [][]int) *countdown {
	a := m.Automaton
	c := &countdown{
		Automaton: a, sizes: sizes, groups: len(m.Groups), leaving: make([][]int, a.States), most: make([]int64, len(sizes[0])),
		carries: [2]int64{math.MaxInt32, 0}, byTotal: map[int][]int{}, this: &layer{}, next: &layer{}, work: []float64{0},
	}
	for move, from := range a.From {
		c.leaving[from] = append(c.leaving[from], move)
	}
	for _, adds := range a.Adds {
		carried := int64(0)
		for i, amount := range adds {
			c.most[i], carried = max(c.most[i], int64(amount)), carried+int64(amount)
		}
		c.carries = [2]int64{min(c.carries[0], carried-1), max(c.carries[1], carried-1)}
	}
	for i, vector := range sizes {
		length := Total(vector[:c.groups])
		c.byTotal[length], c.left = append(c.byTotal[length], i), max(c.left, length)
	}
	c.this.reset()
	c.next.reset()
	return c
}

func (c *countdown) Guess(ctx context.Context, _ Trials, rival float64, prices plan.Prices, room *Room) {
	const leastSteps, mostSeconds, ratio = 2000, 0.15, 40
	c.Search(ctx, Budget{max(leastSteps, min(mostSeconds, rival/ratio)/prices.Search), prices.TrialMemory}, room)
}

func (c *countdown) Sample(ctx context.Context, seconds float64, room *Room) {
	c.Search(ctx, Budget{c.spent() + seconds/plan.Today.Prices.Search, math.Inf(1)}, room)
}

func (c *countdown) spent() float64 { return c.work[len(c.work)-1] }

func (c *countdown) bytes() float64 { return 12*c.moves + 80*float64(len(c.levels)) }

// Search goes on by whole levels, while the next is likely to end within the budget.
func (c *countdown) Search(ctx context.Context, most Budget, room *Room) bool {
	const doubt = 1e7 // steps
	for c.left >= 0 && c.spent() <= most.Steps && c.bytes() <= most.Bytes {
		before := c.bytes()
		c.descend(ctx, room)
		// Levels widen up to the middle.
		ahead := (c.bytes() - before) * float64(c.left-len(c.levels)) / 2
		if most == Unlimited && len(c.byTotal) == 1 && c.spent() > doubt && !room.Fits(ahead/2) {
			room.Refuse("the positions of the automaton kernel need more")
		}
	}
	if c.left < 0 {
		c.this, c.next = nil, nil
	}
	return c.left < 0
}

// descend finds the moves from the positions with c.left elements left.
func (c *countdown) descend(ctx context.Context, room *Room) {
	var found descent
	position, work := make([]uint32, 1+len(c.most)), 8.0
	for _, i := range c.byTotal[c.left] {
		position[0] = 0
		for entry, amount := range c.sizes[i] {
			position[1+entry] = uint32(amount)
		}
		if c.canEnd(position, c.left) {
			found.reads = append(found.reads, plan.Move{Dst: int32(i), Src: c.number(c.this, position), Coef: int32(plan.One)})
		}
	}
	found.positions = c.this.len()
	for at := range found.positions {
		from := c.this.state(at)
		if c.left == 0 && slices.Contains(c.Finals, int(from[0])) {
			found.moves = append(found.moves, plan.Move{Dst: int32(at), Coef: int32(plan.One)})
		}
		for i := 0; c.left > 0 && i < len(c.leaving[from[0]]); i++ {
			move := c.leaving[from[0]][i]
			position[0], work = uint32(c.To[move]), work+0.5
			for entry, amount := range c.Adds[c.Added[move]] {
				position[1+entry] = from[1+entry] - uint32(amount)
			}
			if c.canEnd(position, c.left-1) {
				found.moves = append(found.moves, plan.Move{Dst: int32(at), Src: c.number(c.next, position), Coef: int32(c.Weights[move])})
				work += 2 + float64(len(c.Symmetries))/3
			}
		}
		if at%1024 == 0 {
			Check(ctx)
			c.hold(room, 24*float64(cap(found.moves))+2*(c.this.bytes()+c.next.bytes()))
		}
	}
	found.moves = slices.Clone(found.moves)
	c.levels, c.work = append(c.levels, found), append(c.work, c.spent()+work)
	c.moves, c.widest = c.moves+float64(len(found.moves)+len(found.reads)), max(c.widest, found.positions)
	c.this, c.next, c.left = c.next, c.this, c.left-1
	c.next.reset()
	Check(ctx)
	c.hold(room, 0)
}

// hold has the room keep what was found, and some scratch.
func (c *countdown) hold(room *Room, scratch float64) {
	fits := room.Take(c.bytes() + scratch - c.taken)
	if !fits || c.next.len() > 1<<25 {
		room.Refuse("the positions of the automaton kernel need more")
	}
	c.taken = c.bytes() + scratch
}

// canEnd reports whether so many elements may add what a position has left. An amount below 0 has wrapped around.
func (c *countdown) canEnd(position []uint32, elements int) bool {
	left, all := int64(elements), -int64(elements)
	for entry, amount := range position[1:] {
		if int32(amount) < 0 || int64(amount) > left*c.most[entry] {
			return false
		}
		all += int64(amount)
	}
	return left*c.carries[0] <= all && all <= left*c.carries[1]
}

// number returns that of a position in a layer, after applying every symmetry that makes it smaller.
func (c *countdown) number(l *layer, position []uint32) int32 {
	left := position[1:]
	for changed := len(c.Symmetries) > 0; changed; {
		changed = false
		for i := range c.Symmetries {
			s, order := &c.Symmetries[i], 0
			for j := 0; j < len(s.Swaps) && order == 0; j++ {
				order = int(left[s.Swaps[j][1]]) - int(left[s.Swaps[j][0]])
			}
			if order < 0 || order == 0 && s.States[position[0]] < int(position[0]) {
				for _, swap := range s.Swaps {
					left[swap[0]], left[swap[1]] = left[swap[1]], left[swap[0]]
				}
				position[0], changed = uint32(s.States[position[0]]), true
			}
		}
	}
	return l.number(hash(position), position)
}

// Cost takes the levels that are not found yet to grow as those before them did, up to the middle.
func (c *countdown) Cost() Cost {
	const bestLanes, move = 32, 2.2
	done, all := float64(len(c.levels)), float64(len(c.levels)+c.left+1)
	times := all / max(done, 1)
	if 2*done < all && done > 1 {
		degree := math.Log(c.spent()/c.work[len(c.levels)/2]) / math.Log(done/float64(len(c.levels)/2))
		times = 2 * math.Pow(times/2, min(max(degree, 1), float64(len(c.most))))
	}
	widest := float64(c.widest) * times * max(done, 1) / all
	return Cost{
		Products: times*move*c.moves + 4*all, Registers: 2*widest + float64(len(c.sizes)), Parts: 1, Lanes: bestLanes, RootOrder: 1,
		SearchSteps: times * c.spent(), SearchBytes: times*c.bytes() + 100*widest, SharedBytes: times * c.bytes(), Guessed: c.left >= 0,
	}
}

func (c *countdown) Run(env *Env, _ plan.Split, _ int, out plan.Vec) {
	from, to := env.Alloc(c.widest+1), env.Alloc(c.widest+1)
	env.SetInt(from, 1)
	for _, l := range slices.Backward(c.levels) {
		env.Clear(to, l.positions)
		env.scatter(to, from, l.moves)
		env.scatter(out, to, l.reads)
		from, to = to, from
	}
}

// scatter does moves whose coefficients are weights.
func (e *Env) scatter(dst, src plan.Vec, moves []plan.Move) {
	for batch := range slices.Chunk(moves, 1024) {
		e.Tick(len(batch))
		e.Scatter(dst, src, e.Weight(plan.Zero), batch)
	}
}
