package kernel

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
)

// A staging is a search in which the focus meets a few classes at a time. Ways that have come to the same
// state go on as one, so a turn costs the sum of its stages' choices and not their product.
//
// A stage has two phases, each on all threads. Each parcel of the old states lists its moves by bundle, and then
// each bundle numbers the states that its moves lead to. The sizes of both follow from the number
// of states alone, so the diagram and its measures are the same on any number of threads.
type staging struct {
	*search
	packing  *packing
	states   keyList
	before   int // the states of the step before
	parcels  []*parcel
	found    [][]uint64 // the new states of each bundle
	censuses []census
	hands    []*hand // one for each thread
	mutex    sync.Mutex
}

// removeInStages is remove, for a plan with stages.
func (r *search) removeInStages() {
	n, byTotal := largestTotal(r.sizes), vectorsByTotal(r.sizes)
	g := &staging{search: r, packing: newPacking(r.Residual, n), states: keyList{words: 1}}
	var held []holding
	for waiting := n; waiting >= 0; waiting-- {
		t := g.packing.newTurn(&g.states, held, waiting, len(byTotal[waiting]) > 0)
		r.spend(40*len(t.stages) + 8*len(t.hosts) + len(r.Classes)/4)
		if r.sample != nil {
			g.sampleTurn(t, byTotal[waiting])
		}
		for i := 0; r.sample == nil && i < len(t.stages); i++ {
			g.advance(&t.stages[i], byTotal[waiting])
		}
		held = t.held
		r.diagram.layers++
	}
	g.end(held)
	slices.Reverse(r.diagram.steps)
}

// inParallel calls work for each number below count, with the hand of the thread that does it.
func (g *staging) inParallel(count int, work func(h *hand, i int)) {
	threads := max(min(count, g.room.Threads), 1)
	for len(g.hands) < threads {
		h := &hand{scout: scout{packing: g.packing}}
		h.report = func() { g.report(h) }
		g.hands = append(g.hands, h)
	}
	var next atomic.Int64
	var group sync.WaitGroup
	errs := make([]error, threads)
	serve := func(thread int) {
		defer group.Done()
		errs[thread] = Catch(func() {
			for i := next.Add(1); i <= int64(count); i = next.Add(1) {
				work(g.hands[thread], int(i-1))
			}
		})
		if errs[thread] != nil {
			next.Store(int64(count))
		}
	}
	group.Add(threads)
	for thread := 1; thread < threads; thread++ {
		go serve(thread)
	}
	serve(0)
	group.Wait()
	Must(cmp.Or(errs...))
}

// report adds a hand's work and records to the search. Both only grow within a
// stage, so whether they pass a budget does not depend on the order of the reports.
func (g *staging) report(h *hand) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	words := len(h.records) + len(h.changes)
	if words > 1<<30 {
		panic(Abort{errBudget})
	}
	if g.sample == nil {
		g.scratch += recordCopies * 8 * float64(words-h.counted)
	}
	g.work += h.steps / stepsInOne
	h.steps, h.counted = 0, words
	g.audit()
}

// grow adds the new states of a bundle to the search, and its moves.
func (g *staging) grow(scratch, packed float64, work int) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.scratch, g.diagram.packed, g.work = g.scratch+scratch, g.diagram.packed+packed, g.work+work
	g.audit()
}

// recordCopies allows for slack in the buffers of records.
const recordCopies = 1.5

// advance takes the states through a stage. After the last of a turn, the elements of some size vectors start.
func (g *staging) advance(s *stage, vectors []int) {
	const bundleStates, mostBundles, handBytes = 1 << 11, 1<<10 - 1, 8 * moveBytes
	sources, parcelStates := g.states.len(), 1<<12
	if s.first && s.last {
		parcelStates = 1 << 9 // there are no patterns to share
	}
	walked := (sources + parcelStates - 1) / parcelStates
	bundleBits := bits.Len(uint(min(sources/bundleStates, mostBundles)))
	count := walked
	if s.last && len(vectors) > 0 {
		count++
	}
	for len(g.parcels) < count {
		g.parcels = append(g.parcels, &parcel{})
	}
	parcels := g.parcels[:count]
	g.scratch = 8 * float64(len(g.states.all))
	g.inParallel(walked, func(h *hand, i int) {
		h.begin(s)
		for source := i * parcelStates; source < min(sources, (i+1)*parcelStates); source++ {
			h.walk(source, g.states.key(source))
		}
		h.report()
		h.sort(g.parcels[i], bundleBits, false)
	})
	if count > walked {
		h := g.hands[0]
		g.start(h, *s, vectors)
		h.sort(g.parcels[walked], bundleBits, true)
	}
	g.numberFactors(parcels)
	written := step{states: sources, bundles: make([]bundle, 1<<bundleBits)}
	for len(g.found) < len(written.bundles) {
		g.found = append(g.found, nil)
	}
	keys, starts := g.found[:len(written.bundles)], make([][]plan.Move, len(written.bundles))
	var moves atomic.Int64
	g.inParallel(len(written.bundles), func(h *hand, i int) {
		h.begin(s)
		starts[i] = h.gather(parcels, i)
		keys[i], written.bundles[i] = append(widen(keys[i][:0], len(h.set.all)), h.set.all...), h.pack()
		moves.Add(int64(len(h.moves) + len(starts[i])))
		// A hand's own buffers count for every bundle alike, so that the threads do not.
		g.grow(8*2*float64(len(keys[i]))+handBytes*float64(len(h.moves))/float64(len(keys)), written.bundles[i].bytes(), len(h.moves)*moveSteps/stepsInOne)
	})
	total := 0
	for _, list := range keys {
		total += len(list)
	}
	if total/len(s.kept) > 1<<30 {
		panic(Abort{errBudget})
	}
	g.states = keyList{len(s.kept), widen(g.states.all[:0], total)}
	for i := range written.bundles {
		first := int32(g.states.len())
		for _, m := range starts[i] {
			m.Src += first
			written.starts = append(written.starts, m)
		}
		written.bundles[i].first, g.states.all = first, append(g.states.all, keys[i]...)
	}
	g.keep(written, float64(moves.Load()))
}

// keep adds a step of so many moves to the diagram, with the factors in hand.
func (g *staging) keep(s step, moves float64) {
	const stageBytes = 200
	t, factors := g.diagram, float64(len(g.factors.list))
	t.noteTables(g.factors.list)
	t.moves, t.factors = t.moves+moves+float64(s.states/4), t.factors+factors+2
	t.states, t.widest = max(t.states, math.Ceil(float64(s.states+g.before)/2), 1), max(t.widest, factors)
	t.packed += stageBytes + factorBytes*factors + moveBytes*float64(len(s.starts)+len(s.moves))
	if !g.dropped {
		s.factors = slices.Clone(g.factors.list)
		t.steps = append(t.steps, s)
	}
	g.before = s.states
	g.factors.reset()
	g.audit()
}

// start records, for each of some size vectors, the states in which its elements can start.
func (g *staging) start(h *hand, last stage, vectors []int) {
	last.patterned = false
	h.begin(&last)
	for _, vector := range vectors {
		g.load(nil)
		h.source = int32(vector)
		g.distribute(0, slices.Clone(g.sizes[vector]), Total(g.sizes[vector]), unit, func(c coef) {
			clear(h.key)
			for _, start := range h.starts {
				if count := g.counts[start.class]; count > 0 && start.word == plan.Dead {
					return
				} else if count > 0 {
					h.key[start.word] += uint64(count) << start.shift
				}
			}
			h.record(0, 0, coef{g.factors.close(c), 1})
			h.spend(1 + len(h.starts)/2)
		})
	}
	h.report()
	h.factors, g.factors = g.factors, h.factors
	g.factors.reset()
}

// numberFactors makes one list of the parcels' factors.
func (g *staging) numberFactors(parcels []*parcel) {
	for _, c := range parcels {
		c.numbers = append(c.numbers[:0], 0)
		for _, f := range c.factors {
			f.parent = c.numbers[f.parent]
			c.numbers = append(c.numbers, g.factors.number(f))
		}
		g.scratch += 2 * factorBytes * float64(len(c.factors))
	}
}

// end weighs the states in which no element is waiting.
func (g *staging) end(held []holding) {
	last := step{states: g.states.len(), first: true}
	for state := range last.states {
		g.words = g.words[:0]
		for _, h := range held {
			if count := g.packing.count(g.states.key(state), h.field); count > 0 {
				g.words = append(g.words, uint32(h.class)<<countBits|uint32(count))
			}
		}
		g.spend(1)
		c, ok := g.ending(unit, g.words)
		if ok {
			last.moves = append(last.moves, plan.Move{Dst: int32(state), Coef: g.factors.close(c)})
		}
	}
	g.keep(last, float64(len(last.moves)))
}
