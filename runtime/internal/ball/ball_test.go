package ball

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

// A point is an exact complex number.
type point struct{ re, im *big.Rat }

func sum(a, b *big.Rat) *big.Rat     { return new(big.Rat).Add(a, b) }
func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func realPoint(x *big.Rat) point { return point{x, new(big.Rat)} }

func (a point) add(b point) point       { return point{sum(a.re, b.re), sum(a.im, b.im)} }
func (a point) sub(b point) point       { return a.add(b.scaled(big.NewRat(-1, 1))) }
func (a point) scaled(x *big.Rat) point { return point{product(a.re, x), product(a.im, x)} }
func (a point) norm() *big.Rat          { return sum(product(a.re, a.re), product(a.im, a.im)) }

func (a point) mul(b point) point {
	return b.scaled(a.re).add(point{new(big.Rat).Neg(b.im), b.re}.scaled(a.im))
}

func (a point) inv() point {
	return point{a.re, new(big.Rat).Neg(a.im)}.scaled(new(big.Rat).Inv(a.norm()))
}

func dyadic(x *big.Int, twos int64) *big.Rat {
	return new(big.Rat).SetFrac(new(big.Int).Lsh(x, uint(max(twos, 0))), new(big.Int).Lsh(big.NewInt(1), uint(max(-twos, 0))))
}

func (b *Ball) midpoint() point { return point{dyadic(&b.re, b.exponent), dyadic(&b.im, b.exponent)} }
func (b *Ball) reach() *big.Rat {
	return dyadic(big.NewInt(int64(b.radius.mantissa)), b.radius.exponent)
}

func (b *Ball) holds(p point) bool {
	return b.unbounded || p.sub(b.midpoint()).norm().Cmp(product(b.reach(), b.reach())) <= 0
}

// randomBall returns a ball, and a point on its rim.
func randomBall(random *rand.Rand) (*Ball, point) {
	b := &Ball{exponent: random.Int64N(1<<random.IntN(10)) - 100}
	for _, part := range []*big.Int{&b.re, &b.im}[:random.IntN(3)] {
		part.Lsh(big.NewInt(random.Int64()>>random.IntN(64)), random.UintN(40))
		if part.Sub(part, big.NewInt(random.Int64N(2))); random.IntN(2) == 0 {
			part.Neg(part)
		}
	}
	if random.IntN(3) > 0 {
		b.radius = newBound(random.Uint64(), b.top()-62-random.Int64N(1<<random.IntN(8)))
	}
	direction := [][2]int64{{5, 0}, {-5, 0}, {0, 5}, {3, 4}, {-4, -3}}[random.IntN(5)]
	return b, b.midpoint().add(point{big.NewRat(direction[0], 5), big.NewRat(direction[1], 5)}.scaled(b.reach()))
}

func TestResultsHoldTheTruth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	m := &NewField(1, 64).arithmetic
	for range 6000 {
		x, p := randomBall(random)
		y, q := randomBall(random)
		check := func(name string, want point, op func(z *Ball)) {
			var z Ball
			z.set(x)
			if op(&z); !z.holds(want) || z.unbounded && name != "inv" {
				t.Fatalf("%s of %v and %v gave %v", name, x, y, z)
			}
		}
		check("add", p.add(q), func(z *Ball) { m.add(z, z, y) })
		check("sub", q.sub(p), func(z *Ball) { m.sub(z, y, z) })
		check("mul", p.mul(q), func(z *Ball) { m.mul(z, z, y) })
		check("square", p.mul(p), func(z *Ball) { m.mul(z, z, z) })
		d := big.NewInt(1 + random.Int64()>>random.IntN(63)/2)
		check("quo", p.scaled(new(big.Rat).SetFrac(big.NewInt(1), d)), func(z *Ball) { m.quo(z, z, d) })
		if p.norm().Sign() != 0 {
			check("inv", p.inv(), func(z *Ball) { m.inv(z, z) })
		}
	}
}

func decimalOf(t *testing.T, b Ball, digits int) string {
	t.Helper()
	lo, hi, ok := b.Round(digits)
	if !ok || !lo.Equal(hi) {
		t.Fatalf("%d digits are not certain: %s to %s", digits, lo.Decimal(digits), hi.Decimal(digits))
	}
	return lo.Decimal(digits)
}

func TestRoundAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 10000 {
		mantissa := (random.Int64N(1<<random.IntN(40)) + 1) * []int64{1, -1, 5, 125}[random.IntN(4)]
		twos, digits := random.IntN(2<<random.IntN(9))*(1-2*random.IntN(2)), 1+random.IntN(20)
		b, reach := fromInt(big.NewInt(mantissa)), random.Int64N(2)*random.Int64N(max(mantissa, -mantissa))>>10
		b.radius = newBound(uint64(reach)>>10<<10, 0)
		reach = b.reach().Num().Int64()
		b.scale(int64(twos))
		lo, hi, ok := b.Round(digits)
		want := func(x int64) string { return strconv.FormatFloat(math.Ldexp(float64(x), twos), 'g', digits, 64) }
		if !ok || lo.Decimal(30) != mustDecimal(want(mantissa-reach)) || hi.Decimal(30) != mustDecimal(want(mantissa+reach)) {
			t.Fatalf("(%d ± %d)·2^%d to %d digits: got %s to %s", mantissa, reach, twos, digits, lo.Decimal(30), hi.Decimal(30))
		}
	}
}

func TestRoundingInWordsAgreesWithTheEndsOfTheBall(t *testing.T) {
	random, served := rand.New(rand.NewPCG(4, 4)), 0
	for range 20000 {
		// The midpoints lie near ties and powers of ten as often as anywhere else.
		digits, tens := 1+random.IntN(19), random.IntN(1<<random.IntN(10))
		near := fmt.Sprintf("0.%019d", []uint64{random.Uint64N(1e19), 1e18, 1e19 - 1}[random.IntN(3)])[:2+digits] + []string{"5", "4999", "50001", "9999999", "7"}[random.IntN(5)]
		exact, _, _ := big.ParseFloat(fmt.Sprintf("%s%de-%d", near, random.IntN(2), tens), 10, 120, big.ToNearestEven)
		twos := exact.MantExp(nil) - 120
		mantissa, _ := new(big.Float).SetMantExp(exact, -twos).Int(nil)
		b, reach := fromInt(mantissa), random.IntN(80)
		b.radius = newBound(1, int64(reach))
		b.scale(int64(twos))
		got, ok := b.roundInWords(digits)
		for _, sign := range []int64{-1, 1} {
			end := new(big.Float).SetInt(new(big.Int).Add(mantissa, new(big.Int).Lsh(big.NewInt(sign), uint(reach))))
			if want := end.SetMantExp(end, twos).Text('g', digits); ok && got.Decimal(digits) != want {
				t.Fatalf("%s·10^-%d ± 2^%d units to %d digits: got %s, want %s", near, tens, reach, digits, got.Decimal(digits), want)
			}
		}
		if ok {
			served++
		}
	}
	if served < 3000 {
		t.Errorf("only %d balls were rounded in words", served)
	}
}

// mustDecimal lays a short decimal out as for 30 digits.
func mustDecimal(text string) string {
	x, _, _ := big.ParseFloat(text, 10, 200, big.ToNearestEven)
	return x.Text('g', 30)
}

func TestRoundNearZero(t *testing.T) {
	if got := decimalOf(t, Ball{}, 5); got != "0" {
		t.Errorf("zero is %s", got)
	}
	for _, radius := range []bound{newBound(3, 0), newBound(1, 1<<59)} {
		touching := fromInt(big.NewInt(-3))
		touching.radius = radius
		for _, b := range []Ball{{unbounded: true}, {radius: radius}, *touching} {
			if _, _, ok := b.Round(5); ok || b.Accuracy() != 0 {
				t.Errorf("%v was rounded, or has %d bits", b, b.Accuracy())
			}
		}
	}
}

func TestEncoding(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for i := range 200 {
		b, _ := randomBall(random)
		if i == 0 {
			b.setUnbounded()
		}
		data := b.Append(nil)
		got, rest, err := Decode(append(data, 7))
		if err != nil || !bytes.Equal(rest, []byte{7}) || got.re.Cmp(&b.re) != 0 || got.im.Cmp(&b.im) != 0 ||
			got.exponent != b.exponent || got.radius != b.radius || got.unbounded != b.unbounded {
			t.Fatalf("%v came back as %v, %v", b, got, err)
		}
		for length := range data {
			if _, _, err := Decode(data[:length]); err == nil {
				t.Fatalf("%d of %d bytes were accepted", length, len(data))
			}
		}
	}
	sample := []byte{0, 0xfe, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff, 0, 0, 0, 0, 1, 1}
	if b, _, err := Decode(sample); err != nil || decimalOf(t, b, 9) != "-64.25" {
		t.Errorf("the stored sample gave %v, %v", b, err)
	}
	for _, at := range []int{0, 8, 9, 13, 24, 29} { // the flag, the exponent, the radius twice, a length, a leading byte
		damaged := bytes.Clone(sample)
		damaged[at] = map[bool]byte{true: 0, false: 0x40}[at == 29]
		if _, _, err := Decode(damaged); err == nil {
			t.Errorf("damage at byte %d was accepted", at)
		}
	}
}
