package ball

import (
	"math"
	"math/big"
	"math/bits"
	"sync"
)

// A Log is a base-2 logarithm in fixed point, with 128 bits after the point. Its sums and multiples are exact.
type Log struct {
	whole  int64
	hi, lo uint64
}

// LogBits is the accuracy of Exp, which is relative, and of Quad.Log, which is absolute.
const LogBits = 119

// Add returns a + b.
func (a Log) Add(b Log) Log {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	hi, carry := bits.Add64(a.hi, b.hi, carry)
	return Log{a.whole + b.whole + int64(carry), hi, lo}
}

// Sub returns a − b.
func (a Log) Sub(b Log) Log {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	hi, borrow := bits.Sub64(a.hi, b.hi, borrow)
	return Log{a.whole - b.whole - int64(borrow), hi, lo}
}

// Times returns k·a.
func (a Log) Times(k uint64) Log {
	over, lo := bits.Mul64(a.lo, k)
	whole, hi := bits.Mul64(a.hi, k)
	hi, carry := bits.Add64(hi, over, 0)
	return Log{a.whole*int64(k) + int64(whole+carry), hi, lo}
}

// Within reports whether |a| ≤ 2^-places, for more than 64 places.
func (a Log) Within(places uint) bool {
	a = a.Add(Log{lo: 1 << (128 - places)})
	return a.whole == 0 && a.hi == 0 && a.lo <= 2<<(128-places)
}

// Float returns a, within 2^-52·(|a| + 1).
func (a Log) Float() float64 { return float64(a.whole) + float64(a.hi>>11)/(1<<53) }

// Logarithms holds the constants of Exp and Log.
type Logarithms struct {
	powers           [4][256]Quad // 2^(k/256^(i+1))
	ln2, halfOverLn2 Quad
}

// NewLogarithms returns the one set of them.
var NewLogarithms = sync.OnceValue(func() *Logarithms {
	const precision = 192
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(precision) }
	quad := func(x *big.Float) Quad {
		exponent := x.MantExp(nil)
		mantissa, _ := new(big.Float).SetMantExp(x, 128-exponent).Int(nil)
		return quadOfMantissa(mantissa, int64(exponent-1))
	}
	l, root := new(Logarithms), number(2)
	for i := range l.powers {
		for range 8 {
			root.Sqrt(root)
		}
		for k, power := 0, number(1); k < 256; k++ {
			l.powers[i][k] = quad(power)
			power.Mul(power, root)
		}
	}
	ln2 := number(0) // Σ 1/(k·2^k)
	for k := 1; k < precision; k++ {
		term := number(math.Ldexp(1, -k))
		ln2.Add(ln2, term.Quo(term, number(float64(k))))
	}
	l.ln2, l.halfOverLn2 = quad(ln2), quad(new(big.Float).Quo(number(0.5), ln2))
	return l
})

// Root returns 2^(k/256), for k below 256.
func (l *Logarithms) Root(k int) float64 { return float64(l.powers[0][k].hi>>11) / (1 << 52) }

// Exp returns 2^a: four entries of the tables, times a cubic for the r < 2^-32 that is left.
// The series and each entry are off by less than 2^-126, and each of four products by less than 2^-124.
func (l *Logarithms) Exp(a Log) Quad {
	hi, lo := mulHigh(a.hi<<32|a.lo>>32, a.lo<<32, l.ln2.hi, l.ln2.lo) // r·ln 2, in units of 2^-160
	square, squareLo := bits.Mul64(hi, hi)
	cube, _ := bits.Mul64(square, hi)
	lo, carry := bits.Add64(lo, square<<31|squareLo>>33, 0)
	hi, _ = bits.Add64(hi, square>>33, carry)
	lo, carry = bits.Add64(lo, cube/6, 0)
	hi += carry
	rest := Quad{1<<63 | hi>>33, hi<<31 | lo>>33, a.whole}
	coarse := l.powers[0][a.hi>>56].Mul(l.powers[1][uint8(a.hi>>48)])
	return coarse.Mul(l.powers[2][uint8(a.hi>>40)].Mul(l.powers[3][uint8(a.hi>>32)])).Mul(rest)
}

// Log returns the logarithm of a > 0: a guess that is just too low, and two terms of the series for what it leaves.
func (l *Logarithms) Log(a Quad) Log {
	const guessBits, under = 52, 32
	units := int64(math.Log2(float64(a.hi>>11)/(1<<52))*(1<<guessBits)) - under
	guess := Log{whole: a.exponent + units>>guessBits, hi: uint64(units) << (64 - guessBits)}
	left := a.Mul(l.Exp(Log{}.Sub(guess)))
	hi := left.hi - 1<<63 // of the t in 1 + t, in units of 2^-127
	if left.exponent != 0 || hi >= 1<<20 {
		panic("ball: the guess of a logarithm is off")
	}
	_, square := mulHigh(hi, left.lo, hi, left.lo)
	lo, borrow := bits.Sub64(left.lo, square, 0)
	hi, lo = mulHigh((hi-borrow)<<2|lo>>62, lo<<2, l.halfOverLn2.hi, l.halfOverLn2.lo)
	return guess.Add(Log{0, hi, lo})
}
