package number

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func integer(x *big.Int) Number { return ScaledBy(calc, x, nil, nil) }

func fraction(above, below int64) Number {
	return Ratio(integer(big.NewInt(above)), integer(big.NewInt(below)))
}

func power(base, e int64) Number {
	return ScaledBy(calc, one, []*big.Int{big.NewInt(base)}, []int64{e})
}

func TestScaledAndRatioAreInLowestTerms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	bases := []*big.Int{big.NewInt(8), big.NewInt(3 * 3 * 5), big.NewInt(7), big.NewInt(11 * 13 * 13)}
	draw := func() (Number, *big.Rat) {
		x := big.NewInt(random.Int64N(41) - 20)
		for _, p := range []int64{2, 3, 5, 7, 11, 13} {
			x.Mul(x, calc.Pow(big.NewInt(p), random.Uint64N(1<<random.IntN(7))))
		}
		want, exponents := new(big.Rat).SetInt(x), make([]int64, len(bases))
		for i, base := range bases {
			exponents[i] = random.Int64N(50) - 40
			factor := new(big.Rat).SetInt(calc.Pow(base, uint64(max(exponents[i], -exponents[i]))))
			if exponents[i] < 0 {
				factor.Inv(factor)
			}
			want.Mul(want, factor)
		}
		return ScaledBy(calc, x, bases, exponents), want
	}
	check := func(x Number, want *big.Rat) {
		t.Helper()
		reduced, err := x.Reduced(t.Context())
		if err != nil || x.Fraction() != want.RatString() || reduced.Fraction() != want.RatString() || x.Rat().String() != want.String() ||
			x.Sign() != want.Sign() || !x.Exact() || !x.Equal(reduced) {
			t.Fatalf("got %s, want %s", x.Fraction(), want.RatString())
		}
		if got, err := x.Float(40); err != nil || got.Cmp(new(big.Float).SetPrec(40).SetRat(want)) != 0 {
			t.Fatalf("%v as a float is %v, %v", want, got, err)
		}
	}
	for range 1000 {
		a, wantA := draw()
		b, wantB := draw()
		if check(a, wantA); b.Sign() != 0 {
			check(Ratio(a, b), wantA.Quo(wantA, wantB))
		}
	}
}

func TestDecimalAgreesWithStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 20000 {
		// Short mantissas make ties common.
		mantissa, twos := random.Int64N(1<<random.IntN(53))+1, random.IntN(2<<random.IntN(9))*(1-2*random.IntN(2))
		mantissa *= 1 - 2*random.Int64N(2)
		x, digits := ScaledBy(calc, big.NewInt(mantissa), []*big.Int{big.NewInt(2)}, []int64{int64(twos)}), 1+random.IntN(20)
		if got, want := x.Decimal(digits), strconv.FormatFloat(math.Ldexp(float64(mantissa), twos), 'g', digits, 64); got != want {
			t.Fatalf("%s to %d digits is %s, want %s", x.Fraction(), digits, got, want)
		}
	}
}

func TestDecimal(t *testing.T) {
	huge := calc.Pow(ten, 100000)
	near := func(multiple, offset int64) Number {
		x := new(big.Int).Mul(huge, big.NewInt(multiple))
		return integer(x.Add(x, big.NewInt(offset)))
	}
	for _, c := range []struct {
		x      Number
		digits int
		want   string
	}{
		{Number{}, 5, "0"}, {fraction(2, -3), 4, "-0.6667"}, {fraction(15, 100), 1, "0.2"}, {fraction(25, 100), 1, "0.2"},
		{fraction(9995, 10), 3, "1e+03"}, {fraction(1200, 1), 4, "1200"}, {power(10, -600), 15, "1e-600"},
		{near(25, 0), 1, "2e+100001"}, {near(25, 1), 1, "3e+100001"}, {near(35, -1), 1, "3e+100001"}, {near(1, -1), 15, "1e+100000"},
		{fraction(2, 3), 6000, "0." + strings.Repeat("6", 5999) + "7"},
		{FromDecimal(big.NewInt(-12350), 4e17), 3, "-1.24e+400000000000000004"}, {FromDecimal(big.NewInt(1250), -6), 15, "0.00125"},
	} {
		if got := c.x.Decimal(c.digits); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestRounded(t *testing.T) {
	x := FromDecimal(big.NewInt(-1250), -3)
	if mantissa, exponent := x.Parts(); x.Exact() || fmt.Sprint(mantissa, exponent, x.Rat(), " ", x.Fraction()) != "-1250 -3 -5/4 -1.25" {
		t.Errorf("got %v·10^%d, %v, %s", mantissa, exponent, x.Rat(), x.Fraction())
	}
	for _, same := range []Number{FromDecimal(big.NewInt(-125), -2), fraction(10, -8)} {
		if !x.Equal(same) || !same.Equal(x) {
			t.Errorf("%s differs", same.Fraction())
		}
	}
	for _, other := range []Number{{}, fraction(5, 4), FromDecimal(big.NewInt(-1251), -3), FromDecimal(big.NewInt(-1250), math.MaxInt64)} {
		if x.Equal(other) || other.Equal(x) {
			t.Errorf("%d·%s is equal", other.Sign(), other.above)
		}
	}
}

func TestFloatRange(t *testing.T) {
	for _, exponent := range []int64{-20000, 20000} {
		got, err := FromDecimal(big.NewInt(-7), exponent).Float(100)
		if want := new(big.Float).SetPrec(100).SetRat(FromDecimal(big.NewInt(-7), exponent).Rat()); err != nil || got.Cmp(want) != 0 {
			t.Errorf("-7e%d is wrong, or the error %v", exponent, err)
		}
	}
	for exponent, fits := range map[int64]bool{646456992: true, -646456992: true, 646456993: false, -646456995: false, 1e17: false, -1e17: false} {
		if _, err := FromDecimal(big.NewInt(1), exponent).Float(53); (err == nil) != fits {
			t.Errorf("1e%d: got the error %v", exponent, err)
		}
	}
}

func TestLog10(t *testing.T) {
	for want, x := range map[float64]Number{0: fraction(-3, 3), -5000: power(10, -5000), 1e15 + 2: FromDecimal(big.NewInt(100), 1e15), math.Inf(-1): {}} {
		if got := x.Log10(); got != want && !(math.Abs(got-want) < 1e-9) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestReducedStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := fraction(4, 6).Reduced(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
