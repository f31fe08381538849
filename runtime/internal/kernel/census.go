package kernel

// A census counts, for each state that a sample finds after one stage, the followed states that lead to it.
type census struct {
	hand
	found         keySet
	parents, last []int32
	// Of the states before the stage, each taken once:
	walked, moves float64
}

// note counts the states that the records lead to. It adds those to a list that are new to a source, and returns the moves.
func (c *census) note(source int32, list *[]int32) (moves int) {
	words := c.found.words
	visit := func(key []uint64) {
		state := c.found.number(key)
		if int(state) == len(c.last) {
			c.parents, c.last = append(widen(c.parents, 1), 0), append(widen(c.last, 1), -1)
		}
		if c.last[state] != source {
			c.parents[state], c.last[state], *list = c.parents[state]+1, source, append(*list, state)
		}
		moves++
	}
	for records := c.records; len(records) > 0; records = records[words+1:] {
		if !c.patterned {
			visit(records[:words])
			continue
		}
		for changes := c.pattern(uint32(records[words])); len(changes) > 0; changes = changes[words+1:] {
			for i := range c.key {
				c.key[i] = records[i] + changes[i]
			}
			visit(c.key)
		}
	}
	c.records, c.steps = c.records[:0], c.steps+moves*moveSteps
	return moves
}

// sampleTurn follows some states through a whole turn, one at a time, so that what each leads to is known.
func (g *staging) sampleTurn(t *turn, vectors []int) {
	for len(g.censuses) < len(t.stages) {
		g.censuses = append(g.censuses, census{})
	}
	m, censuses := g.sample, g.censuses[:len(t.stages)]
	for i := range censuses {
		c := &censuses[i]
		c.packing, c.parents, c.last, c.walked, c.moves = g.packing, c.parents[:0], c.last[:0], 0, 0
		c.report = func() {
			g.scratch = 0
			for i := range censuses {
				g.scratch += 2*censuses[i].found.bytes() + 8*float64(cap(censuses[i].records)+cap(censuses[i].changes))
			}
			g.report(&c.hand)
		}
		c.begin(&t.stages[i])
		c.found.reset(len(c.kept), 0)
	}
	states := float64(g.states.len()) + m.missed
	var reached, found []int32
	m.draw(g.search, g.states.len(), func(source int) bool {
		from := &g.states
		reached = append(reached[:0], int32(source))
		for i := range censuses {
			c := &censuses[i]
			for _, state := range reached {
				c.walk(0, from.key(int(state)))
				moves := c.note(int32(source), &found)
				if i == 0 || censuses[i-1].parents[state] == 1 {
					c.walked, c.moves = c.walked+1, c.moves+float64(moves)
				}
			}
			from, reached, found = &c.found.keyList, found, reached[:0]
			g.spend(c.steps / stepsInOne)
			c.steps %= stepsInOne
		}
		return true
	})
	last := &censuses[len(censuses)-1]
	for i := range censuses {
		c := &censuses[i]
		c.report()
		moves, factors := states*c.moves/max(c.walked, 1), float64(len(c.factors.list)+2)
		m.addStage(c.stage, states, moves, factors)
		g.diagram.noteTables(c.factors.list)
		most, before := moves, states
		if c == last && len(vectors) > 0 {
			most += g.sampleStarts(last, vectors)
		}
		m.weigh(c.parents)
		states = max(min(float64(c.found.len())+m.missed, most), float64(c.found.len()))
		m.states = max(m.states, (before+states)/2)
	}
	m.missed = states - float64(last.found.len())
	g.states, last.found.keyList = last.found.keyList, g.states
	m.before, m.weight = g.diagram.work+float64(g.work), 1
}

// sampleStarts adds all states in which elements start to a census, and returns the moves.
func (g *staging) sampleStarts(c *census, vectors []int) float64 {
	const common = 3 // parents: none of these states is missed, so none may count as rare
	g.start(&c.hand, *c.stage, vectors)
	var states []int32
	moves := float64(c.note(-2, &states))
	for _, state := range states {
		c.parents[state] = common
	}
	m, factors := g.sample, float64(len(c.factors.list))
	m.work, m.moves, m.packed = m.work+2*moves, m.moves+moves, m.packed+moveBytes*moves+factorBytes*factors
	m.factors, m.widest = m.factors+factors, max(m.widest, factors)
	return moves
}

// addStage adds the measures of a stage that so many states enter.
func (m *sample) addStage(s *stage, states, moves, factors float64) {
	records, steps := states, states*float64(stateSteps+len(s.met)/2)+moves*moveSteps
	if !s.patterned {
		records, steps = moves, steps+moves
	}
	if s.first && s.last {
		steps += moves * (recordSteps + 1)
	}
	m.work, m.moves, m.factors, m.widest = m.work+steps/stepsInOne, m.moves+moves+states/4, m.factors+factors, max(m.widest, factors)
	m.packed += packedMoveBytes*moves + factorBytes*factors
	m.peak = max(m.peak, m.packed+8*float64(len(s.kept))*3*states+recordCopies*8*float64(len(s.kept)+1)*records)
}
