package planner

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

const mostClassTerms = 2_000_000

// A role says what lies ahead of an element.
type role uint8

const (
	waiting role = iota // its turn as the focus
	near                // meetings under any step
	far                 // meetings under no step
)

// A class is an element's state in the residual kernel.
type class struct {
	role   role
	cell   int       // one whose look it has
	accept poly.Poly // the weight of each further feed that it accepts
	look   int
}

type residualPlanner struct {
	Input
	*constants
	kernel plan.Residual
	cut    func(cutKey) int // meeting, remembered

	own    counterSet     // in the mode ByArcs, the counters that the focus feeds to itself
	halves map[int]halves // of the cells that are split in two

	focusCells []int // one cell for each look of a focus
	focusLook  []int // of each cell
	classes    []class
	known      table.Numbering[string]
	looks      [][]int // each lists its meetings by step set and focus
	knownLooks table.Numbering[string]
	meetings   *poly.Pool
	terms      int // of all the classes looked up so far
	feeds      []poly.Monomial
}

// Adding plans the residual kernel that adds the elements in their order.
func Adding(in Input) Method {
	p := newResidualPlanner(in, plan.Adding)
	p.kernel.StepSets, p.kernel.AnyOrder = in.StepSets, !in.Ordered()
	for _, step := range in.Steps {
		p.kernel.Steps = append(p.kernel.Steps, plan.Step(step))
	}
	return p.finish("one element is added at a time")
}

// Removing plans the residual kernel that settles one element of an unordered table at a
// time, or its own arcs at a time where that is allowed and possible.
func Removing(in Input, byArcs bool) Method {
	own, ok := findArcCounters(in)
	if ok && byArcs {
		p := newResidualPlanner(in, plan.ByArcs)
		p.own = own
		return p.finish("one element's arcs are settled at a time")
	}
	return newResidualPlanner(in, plan.Removing).finish("one element is removed at a time")
}

func newResidualPlanner(in Input, mode plan.Mode) *residualPlanner {
	p := &residualPlanner{
		Input: in, constants: newConstants(in), kernel: plan.Residual{Mode: mode, StepSets: []int{0}}, focusLook: in.Looks(),
		known: table.Numbering[string]{}, knownLooks: table.Numbering[string]{}, meetings: poly.NewPool(), feeds: []poly.Monomial{""},
	}
	p.cut = table.Memo(p.meeting)
	return p
}

func (p *residualPlanner) finish(how string) Method {
	s := &p.kernel
	for cell, look := range p.focusLook {
		if look == len(p.focusCells) {
			p.focusCells = append(p.focusCells, cell)
		}
	}
	// A waiting element has the look of its cell, as the focus and as its partner.
	for look, cell := range p.focusCells {
		p.knownLooks.Of(fmt.Sprint("waiting ", look))
		p.looks = append(p.looks, p.lookOf(class{role: waiting, cell: cell}))
	}
	for cell, c := range p.Cells {
		accept, column, factor := c.Weight, plan.Gone, plan.One
		if h, ok := p.halves[cell]; ok {
			accept = h.row
			column, factor = p.enter(class{role: far, cell: cell, accept: h.column})
		}
		start, weight := p.enter(class{role: waiting, cell: cell, accept: accept})
		if len(p.halves) > 0 {
			s.Columns, weight = append(s.Columns, column), p.weight(p.weights.Poly(weight).Mul(p.weights.Poly(factor)))
		}
		s.Starts = append(s.Starts, plan.Start{Group: p.GroupOf[cell], Class: start, Weight: weight})
	}
	p.printMeetings()
	for i := 0; i < len(p.classes); i++ {
		s.Classes = append(s.Classes, p.describe(i))
		limit.Check("the number of classes of the residual kernel", len(p.classes), plan.MostClasses)
	}
	p.printMeetings()
	for stepSet := range s.StepSets {
		s.Pairs = append(s.Pairs, matrix(len(p.focusCells), len(p.looks), func(focus, look int) int {
			return p.looks[look][stepSet*len(p.focusCells)+focus]
		}))
	}
	p.findLacks()
	p.orderClasses()
	name := "cells"
	if p.HasCounters() || s.Mode != plan.Adding {
		name = "residual"
	}
	m := p.method(fmt.Sprintf("%s: %s, over %s histograms at most", name, how, Growth(p.degree())))
	m.Residual = s
	return m
}

// degree returns the number of classes whose sizes a state holds.
func (p *residualPlanner) degree() int {
	s := &p.kernel
	held := map[int]bool{}
	var reach func(class int)
	reach = func(class int) {
		if class >= 0 && !held[class] {
			held[class] = true
			for feed, next := range s.Classes[class].Next {
				if !p.own.in(p.feeds[feed], 'u') {
					reach(next)
				}
			}
		}
	}
	for _, start := range s.Starts {
		if s.Mode != plan.Adding {
			reach(start.Class)
		}
	}
	for i, c := range p.classes {
		if p.isRow(c) && len(p.Cells) <= len(p.Sorts)+1 {
			delete(held, i) // the turn tells which rows are left
		}
		if c.role == far && !s.Classes[i].Once {
			held[i] = true
		}
	}
	return max(len(held), 1)
}

// lookOf lists the meetings of an element with each focus. Those of an element
// that has been the focus are cut to what it still accepts.
func (p *residualPlanner) lookOf(c class) []int {
	var look []int
	key := cutKey{waiting: c.role == waiting, row: p.isRow(c), box: table.Box(c.accept).Rename("u", "v")}
	for stepSet := range p.kernel.StepSets {
		for _, focus := range p.focusCells {
			key.number = p.Pairs[stepSet][c.cell][focus]
			if c.role == far && stepSet > 0 {
				key.number = plan.One
			}
			look = append(look, p.cut(key))
		}
	}
	return look
}

type cutKey struct {
	number       int
	waiting, row bool
	box          poly.Monomial
}

// meeting returns the number of a pair's weight, with the focus in u and its partner in v.
func (p *residualPlanner) meeting(key cutKey) int {
	weight := p.Pool.Poly(key.number).Rename("uv", "vu")
	switch {
	case p.kernel.Mode != plan.ByArcs:
	case key.row:
		weight = weight.Without("uv") // its column takes the arcs
	case key.waiting:
		weight = arcPart(weight, p.own)
	case weight.IsZero():
		weight = poly.One // the partner's own turn has paid for what feeds nothing
	default:
		weight = p.divide(arcPart(weight, p.own), weight.Without("uv"))
	}
	return p.meetings.Number(weight.Filter(func(m poly.Monomial) bool {
		fed, _ := m.Split("v")
		return key.waiting || fed.Divides(key.box)
	}))
}

// findLacks counts the feeds that part each class from one that can settle or end.
func (p *residualPlanner) findLacks() {
	classes := p.kernel.Classes
	for changed, first := true, true; changed; first = false {
		changed = first
		for i := range slices.Backward(classes) {
			c := &classes[i]
			if first && (c.Done && c.Final == plan.Zero || !c.Done && c.SettleWeight == plan.Zero) {
				c.Lack = plan.Never
			}
			for _, next := range c.Next[1:] {
				if !first && next != plan.Dead && c.Lack > 1 && (next == plan.Gone || classes[next].Lack+1 < c.Lack) {
					c.Lack, changed = 1, true
					if next != plan.Gone {
						c.Lack += classes[next].Lack
					}
				}
			}
		}
	}
}

// enter returns the class of an element, and the factor that was taken out of its weight.
func (p *residualPlanner) enter(c class) (int, plan.Weight) {
	if c.role != waiting {
		c.accept = p.feedable(c)
	}
	pieces := c.accept.Collect("u")
	if len(pieces) == 0 {
		return plan.Dead, plan.Zero
	}
	factor := pieces[len(pieces)-1].Coef
	accept, ok := c.accept.Quotient(factor)
	if !ok {
		accept, factor = c.accept, poly.One
	}
	c.accept = p.algebra.Reduce(accept)
	return p.classOf(c), p.weight(factor)
}

// feedable drops from what an element accepts the counters that nothing feeds any more.
func (p *residualPlanner) feedable(c class) poly.Poly {
	var fed []poly.Var
	for _, number := range p.lookOf(c) {
		fed = append(fed, p.meetings.Poly(number).Vars("v")...)
	}
	for _, v := range c.accept.Vars("u") {
		if !slices.Contains(fed, poly.NewVar('v', v.Index())) {
			c.accept = c.accept.Filter(func(m poly.Monomial) bool { return m.Degree(v) == 0 })
		}
	}
	return c.accept
}

func (p *residualPlanner) classOf(c class) int {
	if c.accept.IsZero() {
		return plan.Dead
	}
	p.terms += len(c.accept)
	limit.Check("the number of terms in the classes of the residual kernel", p.terms, mostClassTerms)
	c.look = p.focusLook[c.cell]
	if c.role != waiting {
		look := p.lookOf(c)
		if c.accept.IsOne() && !slices.ContainsFunc(look, func(number int) bool { return number != plan.One }) {
			return plan.Gone
		}
		var isNew bool
		c.look, isNew = p.knownLooks.Of(fmt.Sprint(look))
		if isNew {
			p.looks = append(p.looks, look)
		}
	}
	index, isNew := p.known.Of(fmt.Sprint(c.role, c.look, c.accept))
	if isNew {
		p.classes = append(p.classes, c)
	}
	return index
}

func (p *residualPlanner) describe(index int) plan.Class {
	c := p.classes[index]
	printed := plan.Class{Look: c.look, Final: p.weight(c.accept.Without("u")), Done: c.role != waiting}
	printed.Next = []int{index}
	for _, feed := range p.feeds[1:] {
		next := c
		next.accept = c.accept.Filter(feed.Divides).Shift(feed.Times(feed, -2))
		if !p.canFeed(c, feed) {
			next.accept = nil
		}
		printed.Next = append(printed.Next, p.classOf(next))
	}
	settled := c
	switch {
	case c.role == far:
		printed.Once = c.accept.IsOne() && !slices.ContainsFunc(p.looks[c.look], func(number int) bool { return number > plan.One })
		printed.Settled, printed.SettleWeight = index, plan.One
		return printed
	case p.kernel.Mode == plan.Removing || p.isRow(c):
		printed.Settled, printed.SettleWeight = plan.Gone, printed.Final
		return printed
	case p.kernel.Mode == plan.ByArcs:
		settled.role, settled.accept = far, c.accept.Filter(func(m poly.Monomial) bool { return !p.own.in(m, 'u') })
	case c.role == waiting && len(p.Steps) > 0:
		settled.role = near
	default:
		settled.role = far
	}
	printed.Settled, printed.SettleWeight = p.enter(settled)
	return printed
}

// canFeed reports whether a feed can reach an element. In the mode ByArcs, a
// feed to the counters of its own arcs comes only while the element is the focus.
func (p *residualPlanner) canFeed(c class, feed poly.Monomial) bool {
	return c.role == waiting || !p.own.in(feed, 'u')
}

// printMeetings writes out the meetings met so far, and notes their feeds.
func (p *residualPlanner) printMeetings() {
	s := &p.kernel
	feed := func(m poly.Monomial) int {
		if !slices.Contains(p.feeds, m) {
			p.feeds = append(p.feeds, m)
		}
		return slices.Index(p.feeds, m)
	}
	for _, weight := range p.meetings.All()[len(s.Meetings):] {
		var meeting plan.Meeting
		for _, piece := range weight.Collect("uv") {
			if focus, other := piece.Mono.Split("u"); piece.Mono == "" {
				meeting.Plain = p.weight(piece.Coef)
			} else {
				meeting.Options = append(meeting.Options, plan.Option{Focus: feed(focus), Other: feed(other.Rename("v", "u")), Weight: p.weight(piece.Coef)})
			}
		}
		s.Meetings = append(s.Meetings, meeting)
	}
}

// orderClasses puts first, in each look, the classes that can take the least.
// As the focus they have the fewest choices, and so make the fewest states. Rows have an order of their own.
func (p *residualPlanner) orderClasses() {
	s := &p.kernel
	order, place := make([]int, len(p.classes)), make([]int, len(p.classes))
	room := table.Memo(func(i int) int { return table.Box(p.classes[i].accept).Total("u") })
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(p.rowRank(p.classes[i], room(i))-p.rowRank(p.classes[j], room(j)), p.classes[i].look-p.classes[j].look, room(i)-room(j))
	})
	classes, printed := slices.Clone(p.classes), slices.Clone(s.Classes)
	for at, i := range order {
		place[i], p.classes[at], s.Classes[at] = at, classes[i], printed[i]
	}
	renumber := func(class *int) {
		if *class >= 0 {
			*class = place[*class]
		}
	}
	for i := range s.Starts {
		renumber(&s.Starts[i].Class)
	}
	for i := range s.Columns {
		renumber(&s.Columns[i])
	}
	for i := range s.Classes {
		renumber(&s.Classes[i].Settled)
		for feed := range s.Classes[i].Next {
			renumber(&s.Classes[i].Next[feed])
		}
	}
}
