package kernel

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/poly"
	"github.com/c2gen/c2gen/passes/internal/table"
)

const mostClassTerms = 2_000_000

// A role says what lies ahead of an element.
type role uint8

const (
	waiting role = iota // its turn as the focus
	near                // meetings under any step
	far                 // meetings under no step
)

// A class is an element's state in a sweep.
type class struct {
	role   role
	cell   int       // one whose row it has
	accept poly.Poly // the weight of each further feed that it accepts
	row    int
}

type sweepPlanner struct {
	Input
	*constants
	sweep plan.Sweep
	cut   func(cutKey) int // meeting, remembered

	own counterSet // in a sweep by rows, the counters that the focus feeds to itself

	focusCells []int // one cell for each row of a focus
	focusRow   []int // of each cell
	classes    []class
	known      table.Numbering[string]
	rows       [][]int // each lists its meetings by kind and focus
	knownRows  table.Numbering[string]
	meetings   *poly.Pool
	terms      int // of all the classes looked up so far
	feeds      []poly.Monomial
}

// Adding plans the sweep that adds the elements in their order.
func Adding(in Input) plan.Method {
	p := newSweepPlanner(in, plan.Adding)
	p.sweep.Kinds, p.sweep.Steps, p.sweep.AnyOrder = in.Kinds, in.Steps, !in.Ordered()
	return p.finish("one element is added at a time")
}

// Removing plans the sweep that settles one element of an unordered table at a
// time, or one row of its relations at a time where that is allowed and possible.
func Removing(in Input, rows bool) plan.Method {
	if own, ok := findRowCounters(in); ok && rows {
		p := newSweepPlanner(in, plan.Rows)
		p.own = own
		return p.finish("one row is settled at a time")
	}
	return newSweepPlanner(in, plan.Removing).finish("one element is removed at a time")
}

func newSweepPlanner(in Input, mode plan.Mode) *sweepPlanner {
	p := &sweepPlanner{
		Input: in, constants: newConstants(in), sweep: plan.Sweep{Mode: mode, Kinds: []int{0}}, focusRow: in.Rows(),
		known: table.Numbering[string]{}, knownRows: table.Numbering[string]{}, meetings: poly.NewPool(), feeds: []poly.Monomial{""},
	}
	p.cut = table.Memo(p.meeting)
	for cell, row := range p.focusRow {
		if row == len(p.focusCells) {
			p.focusCells = append(p.focusCells, cell)
		}
	}
	return p
}

func (p *sweepPlanner) finish(how string) plan.Method {
	s := &p.sweep
	// A waiting element has the row of its cell, as the focus and as its partner.
	for row, cell := range p.focusCells {
		p.knownRows.Of(fmt.Sprint("waiting ", row))
		p.rows = append(p.rows, p.rowOf(class{role: waiting, cell: cell}))
	}
	for cell, c := range p.Cells {
		start, weight := p.enter(class{role: waiting, cell: cell, accept: c.Weight})
		s.Starts = append(s.Starts, plan.Start{Group: p.GroupOf[cell], Class: start, Weight: weight})
	}
	p.printMeetings()
	for i := 0; i < len(p.classes); i++ {
		s.Classes = append(s.Classes, p.describe(i))
		limit.Check("the number of classes of the residual kernel", len(p.classes), plan.MostClasses)
	}
	p.printMeetings()
	for kind := range s.Kinds {
		s.Pairs = append(s.Pairs, matrix(len(p.focusCells), len(p.rows), func(focus, row int) int {
			return p.rows[row][kind*len(p.focusCells)+focus]
		}))
	}
	p.findLacks()
	p.sortClasses()
	name := "cells"
	if p.HasCounters() || s.Mode != plan.Adding {
		name = "residual"
	}
	m := p.method(fmt.Sprintf("%s: %s, over %s histograms at most", name, how, Growth(p.degree())))
	m.Sweep = s
	return m
}

// degree returns the number of classes whose sizes a state holds.
func (p *sweepPlanner) degree() int {
	s := &p.sweep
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
		if c.role == far && !s.Classes[i].Once {
			held[i] = true
		}
	}
	return max(len(held), 1)
}

// rowOf lists the meetings of an element with each focus. Those of an element
// that has been the focus are cut to what it still accepts.
func (p *sweepPlanner) rowOf(c class) []int {
	var row []int
	key := cutKey{waiting: c.role == waiting, box: table.Box(c.accept).Rename("u", "v")}
	for kind := range p.sweep.Kinds {
		for _, focus := range p.focusCells {
			if key.number = p.Pairs[kind][c.cell][focus]; c.role == far && kind > 0 {
				key.number = plan.One
			}
			row = append(row, p.cut(key))
		}
	}
	return row
}

type cutKey struct {
	number  int
	waiting bool
	box     poly.Monomial
}

// meeting returns the number of a pair's weight, with the focus in u and its partner in v.
func (p *sweepPlanner) meeting(key cutKey) int {
	weight := p.Pool.Poly(key.number).Rename("uv", "vu")
	switch {
	case p.sweep.Mode != plan.Rows:
	case key.waiting:
		weight = rowPart(weight, p.own)
	case weight.IsZero():
		weight = poly.One // the partner's own turn has paid for what feeds nothing
	default:
		weight = p.divide(rowPart(weight, p.own), weight.Without("uv"))
	}
	return p.meetings.Number(weight.Filter(func(m poly.Monomial) bool {
		fed, _ := m.Split("v")
		return key.waiting || fed.Divides(key.box)
	}))
}

// findLacks counts the feeds that part each class from one that can settle or end.
func (p *sweepPlanner) findLacks() {
	const never = 1 << 30
	classes := p.sweep.Classes
	for changed, first := true, true; changed; first = false {
		changed = first
		for i := range slices.Backward(classes) {
			c := &classes[i]
			if first && (c.Done && c.Final == plan.Zero || !c.Done && c.Toll == plan.Zero) {
				c.Lack = never
			}
			for _, next := range c.Next[1:] {
				if !first && next != plan.Dead && c.Lack > 1 && (next == plan.Gone || classes[next].Lack+1 < c.Lack) {
					if c.Lack, changed = 1, true; next != plan.Gone {
						c.Lack += classes[next].Lack
					}
				}
			}
		}
	}
}

// enter returns the class of an element, and the factor that was taken out of its weight.
func (p *sweepPlanner) enter(c class) (int, plan.Weight) {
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
func (p *sweepPlanner) feedable(c class) poly.Poly {
	var fed []poly.Var
	for _, number := range p.rowOf(c) {
		fed = append(fed, p.meetings.Poly(number).Vars("v")...)
	}
	for _, v := range c.accept.Vars("u") {
		if !slices.Contains(fed, poly.NewVar('v', v.Index())) {
			c.accept = c.accept.Filter(func(m poly.Monomial) bool { return m.Degree(v) == 0 })
		}
	}
	return c.accept
}

func (p *sweepPlanner) classOf(c class) int {
	if c.accept.IsZero() {
		return plan.Dead
	}
	p.terms += len(c.accept)
	limit.Check("the number of terms in the classes of the residual kernel", p.terms, mostClassTerms)
	if c.row = p.focusRow[c.cell]; c.role != waiting {
		row := p.rowOf(c)
		if c.accept.IsOne() && !slices.ContainsFunc(row, func(number int) bool { return number != plan.One }) {
			return plan.Gone
		}
		var isNew bool
		if c.row, isNew = p.knownRows.Of(fmt.Sprint(row)); isNew {
			p.rows = append(p.rows, row)
		}
	}
	index, isNew := p.known.Of(fmt.Sprint(c.role, c.row, c.accept))
	if isNew {
		p.classes = append(p.classes, c)
	}
	return index
}

func (p *sweepPlanner) describe(index int) plan.Class {
	c := p.classes[index]
	printed := plan.Class{Row: c.row, Final: p.weight(c.accept.Without("u")), Done: c.role != waiting}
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
		printed.Once = c.accept.IsOne() && !slices.ContainsFunc(p.rows[c.row], func(number int) bool { return number > plan.One })
		printed.Settled, printed.Toll = index, plan.One
		return printed
	case p.sweep.Mode == plan.Removing:
		printed.Settled, printed.Toll = plan.Gone, printed.Final
		return printed
	case p.sweep.Mode == plan.Rows:
		settled.role, settled.accept = far, c.accept.Filter(func(m poly.Monomial) bool { return !p.own.in(m, 'u') })
	case c.role == waiting && len(p.Steps) > 0:
		settled.role = near
	default:
		settled.role = far
	}
	printed.Settled, printed.Toll = p.enter(settled)
	return printed
}

// canFeed reports whether a feed can reach an element. In a sweep by rows, a
// feed to the counters of the row comes only while the element is the focus.
func (p *sweepPlanner) canFeed(c class, feed poly.Monomial) bool {
	return c.role == waiting || !p.own.in(feed, 'u')
}

// printMeetings writes out the meetings met so far, and notes their feeds.
func (p *sweepPlanner) printMeetings() {
	s := &p.sweep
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

// sortClasses puts first, in each row, the classes that can take the least.
// As the focus they have the fewest choices, and so make the fewest states.
func (p *sweepPlanner) sortClasses() {
	s := &p.sweep
	order, place := make([]int, len(p.classes)), make([]int, len(p.classes))
	room := table.Memo(func(i int) int { return table.Box(p.classes[i].accept).Total("u") })
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(p.classes[i].row-p.classes[j].row, room(i)-room(j))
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
	for i := range s.Classes {
		renumber(&s.Classes[i].Settled)
		for feed := range s.Classes[i].Next {
			renumber(&s.Classes[i].Next[feed])
		}
	}
}
