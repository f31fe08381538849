package kernel

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
)

// A sample estimates a search at its true size. It follows only some states of each
// layer, and tells from how often they lead to the same ones how many it has missed.
type sample struct {
	extent
	used   func(work float64) float64 // how much of its steps or its time is gone, from 0 to 1
	layers float64
	random *rand.Rand
	thin   bool    // some state was not followed
	unsure bool    // some layer had too few repeats to tell
	missed float64 // states of the current layer that were not found
	rare   []bool  // for each that was: one state alone led to it, so it stands for those missed too
	weight float64 // the layer's states for each that was followed
	before float64 // the steps of the earlier layers
}

// Sample improves the estimate in about so many seconds. It decides no choice and no result.
func (s *Residual) Sample(ctx context.Context, seconds float64, room *Room) {
	const quickStep = 25e-9
	s.sample(ctx, seconds/quickStep, time.Duration(seconds*float64(time.Second)), room)
}

func (s *Residual) sample(ctx context.Context, steps float64, patience time.Duration, room *Room) {
	if s.measured || s.sampled >= steps {
		return
	}
	start := time.Now()
	inTime, stop := context.WithTimeout(ctx, patience+patience/2+time.Millisecond)
	defer stop()
	r := newSearch(inTime, s.plan, s.sizes, Budget{2 * steps, math.Inf(1)}, room)
	m := &sample{layers: float64(largestTotal(s.sizes) + 1), random: rand.New(rand.NewPCG(1, 1)), weight: 1}
	m.used = func(work float64) float64 { return max(work/steps, time.Since(start).Seconds()/patience.Seconds()) }
	r.sample, r.dropped, s.sampled = m, true, steps
	finished := false
	err := Catch(func() { finished = r.run() })
	if !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil {
		Must(err)
	}
	// A sample errs on the low side. So a higher guess counts where the sample was too thin to tell,
	// or where it is near and the layers are many: a sample loses track of those.
	const bias, near, manyLayers = 1.3, 6, 64
	guess := s.estimate
	s.least, s.estimate = m.peak, m.scaled(bias)
	switch ratio := guess.work / m.work; {
	case finished && !m.thin:
		s.estimate = m.extent
	case !finished && ratio > bias:
		s.least, s.estimate = guess.bytes(), guess
	case m.layers > manyLayers && ratio > bias && ratio < near:
		s.estimate = guess
	case m.unsure && ratio > bias*bias:
		s.estimate = m.scaled(math.Sqrt(ratio))
	}
	s.estimate.tables = r.diagram.tables
}

// draw yields states in a random order, until the layer has had its turn.
func (m *sample) draw(r *search, states int, yield func(state int) bool) {
	var pools [2][]int32 // the common states, and the rare
	for state := range states {
		pool := 0
		if state < len(m.rare) && m.rare[state] {
			pool = 1
		}
		pools[pool] = append(pools[pool], int32(state))
	}
	all, rare := float64(states)+m.missed, float64(len(pools[1]))+m.missed
	// What the earlier layers have left is spent on the later ones.
	used := m.used(m.before)
	enough := used + 1/m.layers + max(0, r.diagram.layers/m.layers-used)/2
	followed := 0
	for ; followed < states && (followed%4 != 2 || m.used(r.diagram.work+float64(r.work)) < enough); followed++ {
		pool := &pools[0]
		if len(pools[0]) == 0 || len(pools[1]) > 0 && m.random.Float64()*all < rare {
			pool = &pools[1]
		}
		i, last := m.random.IntN(len(*pool)), len(*pool)-1
		state := (*pool)[i]
		(*pool)[i], *pool = (*pool)[last], (*pool)[:last]
		yield(int(state))
	}
	m.weight = max(all/float64(max(followed, 1)), 1)
	m.thin = m.thin || m.weight > 1
}

// count adds the layer that has ended, and estimates the next.
func (m *sample) count(r *search, reads int) {
	parents, last := make([]int32, r.next.len()+1), make([]int32, r.next.len()+1)
	for _, move := range r.moves {
		from, to := move.Dst, move.Src
		if r.Mode == plan.Adding {
			from, to = to, from
		}
		if last[to] != from+1 {
			parents[to], last[to] = parents[to]+1, from+1
		}
	}
	m.weigh(parents[:r.next.len()])
	work, states := r.diagram.work+float64(r.work), float64(r.next.len())+m.missed
	moves, factors := m.weight*float64(len(r.moves)), float64(len(r.factors.list)+2)
	m.work, m.moves, m.factors = m.work+m.weight*(work-m.before), m.moves+moves+float64(reads)+states/4, m.factors+factors
	m.states, m.widest, m.before, m.weight = max(m.states, states), max(m.widest, factors), work, 1
	m.peak = max(m.peak, m.bytes()+4*moveBytes*moves+stepBytes*r.diagram.layers)
}

// weigh estimates by Chao's rule how many states of a layer were missed, given how many followed ones led to each.
func (m *sample) weigh(parents []int32) {
	const fewRepeats = 10
	once, twice := 0.0, 0.0
	m.rare = m.rare[:0]
	for _, count := range parents {
		m.rare = append(m.rare, count == 1)
		switch count {
		case 1:
			once++
		case 2:
			twice++
		}
	}
	m.missed = 0
	if m.weight > 1 && once > 0 {
		m.missed = once * once / (2*twice + once/(m.weight-1))
		m.unsure = m.unsure || twice < fewRepeats && once > fewRepeats
	}
}
