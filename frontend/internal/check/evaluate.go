package check

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/internal/facts"
	"github.com/c2gen/c2gen/ir"
)

// maxEvaluationDepth bounds the recursion through params that use later ones.
const maxEvaluationDepth = 10 * syntax.MaxDepth

// The uses of a number that messages single out.
const (
	aParam   = "a param"
	aDivisor = "a divisor"
)

type param struct {
	definition *syntax.Node
	value      *big.Rat
	started    bool
}

// An evaluator computes the numbers of one file.
type evaluator struct {
	source  ir.Source
	params  map[string]*param
	domains map[string]int
	fixed   string // what is being evaluated, if it must be known at compile time
	depth   int
	digits  int // computed so far
}

// Number evaluates a number that needs no param.
func Number(source ir.Source, n *syntax.Node) *big.Rat {
	e := &evaluator{source: source}
	n.Walk(func(part *syntax.Node) {
		if part.Form == syntax.Name {
			e.fail(part.Pos, "%s is not a number", part.Text)
		}
	})
	return e.number(n, aParam)
}

func (e *evaluator) fail(pos ir.Pos, format string, args ...any) {
	syntax.Fail(e.source, pos, format, args...)
}

func show(r *big.Rat) string { return syntax.Shorten(r.RatString()) }

// number evaluates what must be known at compile time.
func (e *evaluator) number(n *syntax.Node, what string) *big.Rat {
	outer := e.fixed
	// In the weight 1/n it is the weight that cannot use n, not just the divisor.
	if outer == "" || what == aParam {
		e.fixed = what
	}
	v := e.evaluate(n)
	e.fixed = outer
	return e.computed(n, new(big.Rat).Set(v.poly[0]))
}

// refuseIfFixed fails at an n or a size that stands where neither is known.
func (e *evaluator) refuseIfFixed(n *syntax.Node) {
	switch {
	case e.fixed == "":
	case n.Form == syntax.Property:
		e.fail(n.Pos, "%s cannot use components[…]; a size can only be added, multiplied by a constant and compared", e.fixed)
	case n.Form == syntax.Size:
		e.fail(n.Pos, "%s cannot use |%s|; a size can only be added, multiplied by a constant and compared, as in 2*|%[2]s| <= n", e.fixed, n.Text)
	case e.fixed == aDivisor:
		e.fail(n.Pos, "a divisor cannot use n; multiply both sides of the comparison by it")
	default:
		e.fail(n.Pos, "%s cannot use n, as it is fixed when the file is compiled; to vary it with n, set a param with -D for each n", e.fixed)
	}
}

func (e *evaluator) integer(n *syntax.Node, what string) *big.Rat {
	r := e.number(n, what)
	if !r.IsInt() {
		e.fail(n.Pos, "%s must be a whole number, but is %s", what, show(r))
	}
	return r
}

// small evaluates an integer of either sign, up to a limit.
func (e *evaluator) small(n *syntax.Node, what string, limit int) int {
	r := e.integer(n, what)
	e.limit(n, r, what, limit)
	return int(r.Num().Int64())
}

func (e *evaluator) natural(n *syntax.Node, what string, limit int) int {
	k := e.small(n, what, limit)
	if k < 0 {
		e.fail(n.Pos, "%s cannot be negative, but is %d", what, k)
	}
	return k
}

func (e *evaluator) limit(n *syntax.Node, r *big.Rat, what string, limit int) {
	if new(big.Rat).Abs(r).Cmp(big.NewRat(int64(limit), 1)) > 0 {
		e.fail(n.Pos, "%s is %s; the limit is %d", what, show(r), limit*r.Sign())
	}
}

func (e *evaluator) evaluate(n *syntax.Node) value {
	e.depth++
	if e.depth > maxEvaluationDepth {
		e.fail(n.Pos, "params depend on later ones %d levels deep; the limit is %d", e.depth, maxEvaluationDepth)
	}
	defer func() { e.depth-- }()
	switch n.Form {
	case syntax.Number:
		return constant(e.literal(n))
	case syntax.Name:
		return constant(e.param(n))
	case syntax.N:
		e.refuseIfFixed(n)
		return value{poly: polynomial{new(big.Rat), big.NewRat(1, 1)}}
	case syntax.Size:
		e.refuseIfFixed(n)
		if domain, ok := e.domains[n.Text]; ok {
			return value{poly: polynomial{new(big.Rat)}, mixed: []ir.Product{{Times: polynomial{big.NewRat(1, 1)}, Domains: []int{domain}}}}
		}
		return value{sizes: []ir.Size{{Coef: big.NewRat(1, 1), Pred: n.Text}}, poly: polynomial{new(big.Rat)}}
	case syntax.Property:
		if n.IsComponents() {
			e.refuseIfFixed(n)
			return value{sizes: []ir.Size{{Coef: big.NewRat(1, 1), Pred: facts.PropertyName(n.Text, n.Args[0].Text)}}, poly: polynomial{new(big.Rat)}}
		}
	case syntax.Minus:
		return e.scale(n, e.evaluate(n.Args[0]), big.NewRat(-1, 1))
	case syntax.Sum:
		return e.sum(n)
	case syntax.Product:
		return e.product(n)
	case syntax.Power:
		return e.power(n)
	case syntax.Atom:
		message, _ := syntax.NotANumber(n.Text)
		e.fail(n.Pos, "%s", message)
	}
	e.fail(n.Pos, "expected a number, found a formula")
	return value{}
}

func (e *evaluator) param(name *syntax.Node) *big.Rat {
	p := e.params[name.Text]
	switch {
	case p == nil:
		hint := Suggest(name.Text, maps.Keys(e.params))
		switch {
		case name.Text == "N":
			hint = "; the domain size is n"
		case slices.Contains([]string{"e", "pi", "π"}, name.Text):
			hint = "; " + syntax.RationalAdvice
		case slices.Contains([]string{"inf", "infinity"}, syntax.Fold(name.Text)):
			hint = "; numbers are finite, and a rule that must hold is written as a plain sentence"
		case hint == "":
			hint = `; declare it with "param ` + name.Text + ` = …"`
		}
		e.fail(name.Pos, "unknown param %s%s", name.Text, hint)
	case p.value != nil:
	case p.started:
		e.fail(name.Pos, "param %s depends on itself", name.Text)
	default:
		p.started = true
		p.value = e.number(p.definition, aParam)
	}
	return p.value
}

// literal reads a decimal, after seeing from its length that this is cheap.
func (e *evaluator) literal(n *syntax.Node) *big.Rat {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(n.Text), "e")
	shift, _ := strconv.ParseFloat(exponent, 64) // 0 if absent, infinite if huge
	e.limitDigits(n, float64(len(strings.Replace(mantissa, ".", "", 1)))+max(shift, -shift))
	r, ok := new(big.Rat).SetString(n.Text)
	if !ok {
		e.fail(n.Pos, "%s is not a number", syntax.Shorten(n.Text))
	}
	return e.computed(n, r)
}
