package ball

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func anyQuad(r *rand.Rand) Quad {
	word := func() uint64 { return []uint64{r.Uint64(), r.Uint64(), 0, math.MaxUint64, 1}[r.IntN(5)] }
	return Quad{1<<63 | word(), word(), r.Int64N(140) - 70}
}

func expectNear(t *testing.T, what string, got Quad, want Ball, bits float64) {
	t.Helper()
	if off := NewArithmetic(400).Sub(got.Ball(), want).Size() - want.Size(); off > 1-bits {
		t.Fatalf("%s is off by 2^%g: %v", what, off, got)
	}
}

func TestQuadsAreAsAccurateAsTheySay(t *testing.T) {
	r, a := rand.New(rand.NewPCG(1, 2)), NewArithmetic(400)
	for range 20_000 {
		x, y := anyQuad(r), anyQuad(r)
		expectNear(t, "a product", x.Mul(y), a.Mul(x.Ball(), y.Ball()), QuadBits)
		expectNear(t, "a sum", x.Add(y), a.Add(x.Ball(), y.Ball()), QuadBits)
		if x.Add(Quad{}) != x || (Quad{}).Add(x) != x || !x.Mul(Quad{}).IsZero() || x.Mul(Quad{}).Add(y) != y || y.Add(x.Mul(Quad{})) != y {
			t.Fatalf("0 misbehaves with %v and %v", x, y)
		}
	}
}

func TestExpAndLogAreAsAccurateAsTheySay(t *testing.T) {
	r, l, a := rand.New(rand.NewPCG(3, 4)), NewLogarithms(), NewArithmetic(400)
	// roots[k] is 2^(2^-k), by Newton's method.
	roots := []Ball{Int(2)}
	for x := big.NewFloat(2).SetPrec(390); len(roots) <= 128; {
		mantissa, _ := new(big.Float).SetMantExp(x.Sqrt(x), 380).Int(nil)
		roots = append(roots, Ball{re: *mantissa, exponent: -380})
	}
	exp := func(x Log) Ball {
		power := Quad{hi: 1 << 63, exponent: x.whole}.Ball()
		for k := range 128 {
			if [2]uint64{x.hi, x.lo}[k/64]>>(63-k%64)&1 == 1 {
				power = a.Mul(power, roots[k+1])
			}
		}
		return power
	}
	for range 1000 {
		x := anyQuad(r)
		log := Log{x.exponent, x.hi << r.IntN(2), x.lo}
		expectNear(t, "a power", l.Exp(log), exp(log), LogBits)
		expectNear(t, "a logarithm", x, exp(l.Log(x)), LogBits)
	}
}
