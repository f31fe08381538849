package logic

import (
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/form/poly"
)

const mostDiagramSteps = 1 << 19

// A Diagram is a weight that depends on some formulas, which it takes to be
// unrelated. It is a reduced ordered decision diagram, so equal ones are the same number.
type Diagram int32

// The constant diagrams 0 and 1.
const (
	Never Diagram = iota
	Always
)

// A fork is the top of a diagram. A constant has the level bottom, and its number in the pool as no.
type fork struct {
	level   int32
	no, yes Diagram
}

const bottom = math.MaxInt32

type operation struct {
	sign byte
	f, g Diagram
}

// Diagrams makes and shares diagrams.
type Diagrams struct {
	order     []*Node
	levels    map[*Node]int32
	constants *poly.Pool
	forks     []fork
	numbers   map[fork]Diagram
	formulas  map[*Node]Diagram
	results   map[operation]Diagram
	steps     int64
}

// NewDiagrams returns diagrams that ask first for the given atoms, in their order.
func NewDiagrams(order []*Node) *Diagrams {
	d := &Diagrams{
		order: order, levels: map[*Node]int32{}, constants: poly.NewPool(),
		numbers: map[fork]Diagram{}, formulas: map[*Node]Diagram{}, results: map[operation]Diagram{},
	}
	for i, atom := range order {
		d.levels[atom] = int32(i)
	}
	d.constant(nil)
	d.constant(poly.One)
	return d
}

func (d *Diagrams) constant(weight poly.Poly) Diagram {
	return d.share(fork{level: bottom, no: Diagram(d.constants.Number(weight))})
}

func (d *Diagrams) share(f fork) Diagram {
	if f.level != bottom && f.no == f.yes {
		return f.no
	}
	number, ok := d.numbers[f]
	if !ok {
		number = Diagram(len(d.forks))
		d.numbers[f], d.forks = number, append(d.forks, f)
	}
	return number
}

// Of returns the diagram that is 1 where a formula holds, and 0 elsewhere.
func (d *Diagrams) Of(n *Node) Diagram {
	result, ok := d.formulas[n]
	if ok {
		return result
	}
	switch n.Op {
	case OpTrue:
		result = Always
	case OpNot:
		result = d.not(d.Of(n.Kids[0]))
	case OpIff:
		p, q := d.Of(n.Kids[0]), d.Of(n.Kids[1])
		result = d.plus(d.Times(p, q), d.Times(d.not(p), d.not(q)))
	case OpAnd:
		result = Always
		for _, kid := range d.lowestFirst(n.Kids) {
			result = d.Times(kid, result)
		}
	case OpOneOf:
		none := Always
		for _, kid := range d.lowestFirst(n.Kids) {
			result, none = d.plus(d.Times(d.not(kid), result), d.Times(kid, none)), d.Times(d.not(kid), none)
		}
	default:
		if _, ok := d.levels[n]; !ok {
			d.levels[n] = int32(len(d.levels))
		}
		result = d.share(fork{d.levels[n], Never, Always})
	}
	d.formulas[n] = result
	return result
}

// lowestFirst orders parts so that each one adds to the top of what came before it.
func (d *Diagrams) lowestFirst(nodes []*Node) []Diagram {
	parts := Map(nodes, d.Of)
	slices.SortStableFunc(parts, func(f, g Diagram) int { return int(d.forks[g].level - d.forks[f].level) })
	return parts
}

func (d *Diagrams) not(f Diagram) Diagram { return d.apply('-', Always, f) }

func (d *Diagrams) plus(f, g Diagram) Diagram { return d.apply('+', f, g) }

// Times returns f·g.
func (d *Diagrams) Times(f, g Diagram) Diagram { return d.apply('*', f, g) }

func (d *Diagrams) apply(sign byte, f, g Diagram) Diagram {
	if sign != '-' && f > g {
		f, g = g, f
	}
	switch {
	case sign == '*' && f == Never:
		return Never
	case sign == '*' && f == Always, sign == '+' && f == Never:
		return g
	}
	return d.remember(operation{sign, f, g}, func() Diagram {
		level := min(d.forks[f].level, d.forks[g].level)
		if level != bottom {
			p, q := d.at(level, f), d.at(level, g)
			return d.share(fork{level, d.apply(sign, p.no, q.no), d.apply(sign, p.yes, q.yes)})
		}
		p, q := d.constants.Poly(int(d.forks[f].no)), d.constants.Poly(int(d.forks[g].no))
		d.spend(int64(len(p)) * int64(len(q)))
		switch sign {
		case '*':
			return d.constant(p.Mul(q))
		case '+':
			return d.constant(p.Add(q))
		}
		return d.constant(p.Sub(q))
	})
}

func (d *Diagrams) remember(o operation, compute func() Diagram) Diagram {
	result, ok := d.results[o]
	if !ok {
		result = compute()
		d.results[o] = result
		d.spend(1)
	}
	return result
}

func (d *Diagrams) spend(steps int64) {
	d.steps += steps
	limit.Check("the work on decision diagrams", d.steps, mostDiagramSteps)
}

// at returns f as a fork at a level that is not below its top.
func (d *Diagrams) at(level int32, f Diagram) fork {
	if d.forks[f].level == level {
		return d.forks[f]
	}
	return fork{level, f, f}
}

// SumOut adds up f, with their weights, over the values of the atoms order[from:to].
// It must not depend on earlier ones, and calls that overlap must have the same end.
func (d *Diagrams) SumOut(f Diagram, from, to int) Diagram {
	if from == to || f == Never {
		return f
	}
	return d.remember(operation{'s', f, Diagram(from)}, func() Diagram {
		top, pred := d.at(int32(from), f), d.order[from].Pred
		no := d.Times(d.constant(pred.False), d.SumOut(top.no, from+1, to))
		return d.plus(no, d.Times(d.constant(pred.True), d.SumOut(top.yes, from+1, to)))
	})
}
