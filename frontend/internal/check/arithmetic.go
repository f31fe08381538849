package check

import (
	"math"
	"math/big"
	"slices"

	"github.com/c2gen/c2gen/frontend/internal/syntax"
	"github.com/c2gen/c2gen/ir"
)

// The limits that keep a short file from asking for hours of arithmetic.
const (
	maxDigits      = 10_000     // of one numerator or denominator
	maxTotalDigits = 10_000_000 // of all the numbers computed for a file
	minDigits      = 2          // what a small number counts as
	maxDegree      = 32         // of a polynomial in n
	maxProducts    = 256
)

// A polynomial in n has its constant term first, and no other leading zero.
type polynomial = []*big.Rat

// A value is a sum of multiples of |P|, a polynomial, and products with the
// sizes of domains. Its numbers are shared, and never changed.
type value struct {
	sizes []ir.Size
	poly  polynomial
	mixed []ir.Product
}

func constant(r *big.Rat) value { return value{poly: polynomial{r}} }

func (v value) isConstant() bool { return len(v.sizes)+len(v.mixed) == 0 && len(v.poly) == 1 }

// magnitude is the decimal logarithm of the longer half of r.
func magnitude(r *big.Rat) float64 {
	longer := r.Denom()
	if r.Num().CmpAbs(longer) > 0 {
		longer = r.Num()
	}
	excess := max(longer.BitLen()-53, 0)
	leading := new(big.Int).Rsh(longer, uint(excess)).Int64()
	return math.Log10(math.Abs(float64(leading))) + float64(excess)*math.Log10(2)
}

func (e *evaluator) limitDigits(at *syntax.Node, digits float64) {
	if digits > 1e15 {
		e.fail(at.Pos, "this number has over 10^15 digits; the limit is %d", maxDigits)
	}
	if digits > maxDigits {
		e.fail(at.Pos, "this number has %.0f digits; the limit is %d", math.Ceil(digits), maxDigits)
	}
}

// computed holds every new number to the limits.
func (e *evaluator) computed(at *syntax.Node, r *big.Rat) *big.Rat {
	digits := magnitude(r)
	e.limitDigits(at, digits)
	e.digits += max(int(digits), minDigits)
	if e.digits > maxTotalDigits {
		e.fail(at.Pos, "the file's arithmetic has computed %d digits by here; the limit is %d", e.digits, maxTotalDigits)
	}
	return r
}

func (e *evaluator) plus(at *syntax.Node, a, b *big.Rat) *big.Rat {
	return e.computed(at, new(big.Rat).Add(a, b))
}

func (e *evaluator) times(at *syntax.Node, a, b *big.Rat) *big.Rat {
	return e.computed(at, new(big.Rat).Mul(a, b))
}

func (e *evaluator) add(at *syntax.Node, a, b polynomial) polynomial {
	if len(a) < len(b) {
		a, b = b, a
	}
	sum := append(polynomial(nil), a...)
	for i := range b {
		sum[i] = e.plus(at, a[i], b[i])
	}
	return trim(sum)
}

func trim(p polynomial) polynomial {
	for len(p) > 1 && p[len(p)-1].Sign() == 0 {
		p = p[:len(p)-1]
	}
	return p
}

func (e *evaluator) scale(at *syntax.Node, v value, factor *big.Rat) (scaled value) {
	for _, size := range v.sizes {
		scaled.sizes = append(scaled.sizes, ir.Size{Coef: e.times(at, size.Coef, factor), Pred: size.Pred})
	}
	for _, coefficient := range v.poly {
		scaled.poly = append(scaled.poly, e.times(at, coefficient, factor))
	}
	scaled.poly = trim(scaled.poly)
	for _, p := range v.mixed {
		scaled.mixed = e.addProduct(at, scaled.mixed, ir.Product{Times: e.scale(at, value{poly: p.Times}, factor).poly, Domains: p.Domains})
	}
	return scaled
}

func (e *evaluator) multiply(at *syntax.Node, a, b value) value {
	switch {
	case a.isConstant():
		return e.scale(at, b, a.poly[0])
	case b.isConstant():
		return e.scale(at, a, b.poly[0])
	case len(a.sizes)+len(b.sizes) > 0:
		e.fail(at.Pos, "a size such as |%s| can be multiplied only by a constant", append(a.sizes, b.sizes...)[0].Pred)
	}
	var product value
	for _, p := range append([]ir.Product{{Times: a.poly}}, a.mixed...) {
		for _, q := range append([]ir.Product{{Times: b.poly}}, b.mixed...) {
			times, domains := e.convolve(at, p.Times, q.Times), slices.Sorted(slices.Values(slices.Concat(p.Domains, q.Domains)))
			e.limit(at, big.NewRat(int64(len(domains)), 1), "the degree in the sizes of domains", maxDegree)
			if len(domains) == 0 {
				product.poly = times
			} else {
				product.mixed = e.addProduct(at, product.mixed, ir.Product{Times: times, Domains: domains})
			}
		}
	}
	return product
}

func (e *evaluator) convolve(at *syntax.Node, a, b polynomial) polynomial {
	e.limit(at, big.NewRat(int64(len(a)+len(b)-2), 1), "the degree in n", maxDegree)
	product := polynomial{new(big.Rat)}
	for _, coefficient := range slices.Backward(a) { // by Horner's rule
		product = e.add(at, append(polynomial{new(big.Rat)}, product...), e.scale(at, value{poly: b}, coefficient).poly)
	}
	return product
}

// addProduct adds to a list that is not shared. No entry is 0, and no two have the same domains.
func (e *evaluator) addProduct(at *syntax.Node, mixed []ir.Product, p ir.Product) []ir.Product {
	if i := slices.IndexFunc(mixed, func(q ir.Product) bool { return slices.Equal(p.Domains, q.Domains) }); i >= 0 {
		p.Times = e.add(at, mixed[i].Times, p.Times)
		mixed = slices.Delete(mixed, i, i+1)
	}
	if len(p.Times) == 1 && p.Times[0].Sign() == 0 {
		return mixed
	}
	e.limit(at, big.NewRat(int64(len(mixed)+1), 1), "the number of terms with sizes of domains", maxProducts)
	return append(mixed, p)
}

// addValues adds b to an a whose lists are not shared.
func (e *evaluator) addValues(at *syntax.Node, a, b value) value {
	for _, p := range b.mixed {
		a.mixed = e.addProduct(at, a.mixed, p)
	}
	return value{append(a.sizes, b.sizes...), e.add(at, a.poly, b.poly), a.mixed}
}

func (e *evaluator) reciprocal(at *syntax.Node, r *big.Rat) *big.Rat {
	if r.Sign() == 0 {
		e.fail(at.Pos, "division by zero")
	}
	return new(big.Rat).Inv(r)
}

func (e *evaluator) sum(n *syntax.Node) value {
	total := constant(new(big.Rat))
	for _, arg := range n.Args {
		term := e.evaluate(arg)
		if arg.Inverted {
			term = e.scale(arg, term, big.NewRat(-1, 1))
		}
		total = e.addValues(arg, total, term)
	}
	return total
}

func (e *evaluator) product(n *syntax.Node) value {
	total := e.evaluate(n.Args[0])
	for _, arg := range n.Args[1:] {
		if arg.Inverted {
			total = e.scale(arg, total, e.reciprocal(arg, e.number(arg, aDivisor)))
		} else {
			total = e.multiply(arg, total, e.evaluate(arg))
		}
	}
	return total
}

func (e *evaluator) power(n *syntax.Node) value {
	base, exponent := e.evaluate(n.Args[0]), e.number(n.Args[1], "an exponent")
	if !exponent.IsInt() {
		e.fail(n.Args[1].Pos, "an exponent must be a whole number, but is %s; %s", show(exponent), syntax.RationalAdvice)
	}
	if base.isConstant() {
		return constant(e.constantPower(n, base.poly[0], exponent.Num()))
	}
	if exponent.Sign() < 0 {
		e.fail(n.Args[1].Pos, "only a constant can have a negative exponent")
	}
	e.limit(n.Args[1], exponent, "the degree in n", maxDegree)
	result := constant(big.NewRat(1, 1))
	for range exponent.Num().Int64() {
		result = e.multiply(n, result, base)
	}
	return result
}

func (e *evaluator) constantPower(at *syntax.Node, base *big.Rat, exponent *big.Int) *big.Rat {
	if exponent.Sign() < 0 {
		base, exponent = e.reciprocal(at, base), new(big.Int).Neg(exponent)
	}
	each := magnitude(base)
	if each > 0 {
		count, _ := exponent.Float64()
		e.limitDigits(at, each*count)
	} else if exponent.Sign() > 0 { // of 0, 1 and -1, only the parity matters
		exponent = big.NewInt(2 - int64(exponent.Bit(0)))
	}
	raise := func(half *big.Int) *big.Int { return new(big.Int).Exp(half, exponent, nil) }
	return e.computed(at, new(big.Rat).SetFrac(raise(base.Num()), raise(base.Denom())))
}
