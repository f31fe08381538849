package ball

import (
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

func stored(f *Field, v plan.Vec) []Ball {
	lanes := make([]Ball, f.Lanes())
	f.Store(lanes, v)
	return lanes
}

func TestExp(t *testing.T) {
	// The digits are those of Python's decimal module.
	for text, want := range map[string]string{
		"0":          "1",
		"1":          "2.718281828459045235360287471352662497757",
		"-1.1":       "0.3328710836980795532888469064313155216125",
		"1000000000": "8.002981770660972533041909374365000688782e+434294481",
		"-1381.5":    "1.052381610779229321495723246214449582548e-600",
		"1e17":       "5.822545512045740888090721190743860475072e+43429448190325182",
		"1e-30":      "1.000000000000000000000000000001",
	} {
		x, _ := new(big.Rat).SetString(text)
		f, fine := NewField(2, 160), NewField(1, 1000)
		f.SetExp(f.Alloc(1), x)
		b := stored(f, 0)[1]
		if got := decimalOf(t, b, 40); got != want || b.Accuracy() < 155 || f.Err() != nil {
			t.Errorf("e^%s = %s with %d bits and the error %v, want %s", text, got, b.Accuracy(), f.Err(), want)
		}
		fine.SetExp(fine.Alloc(1), x)
		truth := stored(fine, 0)[0]
		truth.scale(-b.exponent)
		if b.scale(-b.exponent); !b.holds(truth.midpoint()) {
			t.Errorf("e^%s lies outside its ball", text)
		}
	}
}

func TestOverflowIsAnError(t *testing.T) {
	for _, text := range []string{"1e18", "-1e18", "1e400", "1e17"} {
		f := NewField(1, 64)
		wide := f.Widen(2)
		x, _ := new(big.Rat).SetString(text)
		wide.SetExp(wide.Alloc(1), x)
		if wide.Pow(0, 0, 100); f.Err() == nil {
			t.Errorf("e^(100·%s) gave no error", text)
		}
	}
}

func TestInverseOfZeroIsUnbounded(t *testing.T) {
	f := NewField(1, 64)
	f.SetRat(f.Alloc(3), big.NewRat(1, 3))
	f.Sub(0, 0, 0)
	for v := range plan.Vec(2) {
		f.Inv(v, v)
		if f.MulAdd(v, v, 2, 2); !stored(f, v)[0].unbounded || f.Err() != nil {
			t.Errorf("got %v, %v", stored(f, v), f.Err())
		}
	}
}

func TestRoots(t *testing.T) {
	powers := []int{0, 1, 2, 3, -1, 12345}
	for _, order := range []int{1, 2, 3, 4, 12, 1001} {
		f := NewField(len(powers), 200)
		f.SetRoot(f.Alloc(2), order, powers)
		f.Pow(1, 0, uint64(order))
		for i, b := range stored(f, 0) {
			re, _ := b.midpoint().re.Float64()
			im, _ := b.midpoint().im.Float64()
			one := stored(f, 1)[i]
			if cmplx.Abs(complex(re, im)-cmplx.Rect(1, 2*math.Pi*float64(powers[i]%order)/float64(order))) > 1e-14 ||
				!one.holds(realPoint(big.NewRat(1, 1))) || one.Accuracy() < 185 || b.isExact() != (4*powers[i]%order == 0) {
				t.Errorf("order %d, power %d: got %v%+vi, and 1 to %d bits", order, powers[i], re, im, one.Accuracy())
			}
		}
	}
}

// script uses every exact operation, and leaves an integer in register 0.
func script(f plan.Field) {
	f.SetInt(f.Alloc(21).At(20), 5)
	f.Free(20)
	f.Alloc(1)
	for v := range plan.Vec(20) {
		f.SetInt(v, int64(v*v%11-4))
	}
	f.Recur(0, 6, 9, 11, 3, 2, 3)
	f.Horner(14, 15, 1, 8, 5)
	f.Polynomial(13, 15, 2, 3)
	f.Scatter(16, 12, 2, []plan.Move{{Dst: 1, Src: 2, Coef: 3}, {Dst: 1, Src: 1}, {Src: 2}})
	f.SetRat(1, big.NewRat(-1, 4))
	f.Inv(1, 1)
	f.Pow(1, 1, 3)
	f.Clear(2, 2)
	f.Copy(4, 17)
	wide := f.Widen(6)
	wide.Spread(wide.Alloc(2), []plan.Vec{1, 3, 4, 5, 16, 20})
	wide.SetRoot(1, 2, slices.Repeat([]int{1, 0, 0}, 4))
	wide.Mul(0, 0, 1)
	wide.Fold(0, 0)
	f.Sub(0, 0, 7)
	f.Add(0, 0, 14)
}

func TestSmallIntegersStayExactAndAgreeWithResidues(t *testing.T) {
	primes, err := modular.Primes(t.Context(), 2, nil, 60, 0)
	if err != nil {
		t.Fatal(err)
	}
	f, reference, residues := NewField(2, 64), modular.NewField(modular.Plain, primes), make([]uint64, 2)
	script(f)
	script(reference)
	reference.Store(residues, 0)
	f.Load(1, stored(f, 0))
	for i, b := range stored(f, 1) {
		value, p := b.midpoint().re, new(big.Int).SetUint64(primes[i].P)
		if b.Accuracy() != math.MaxInt32 || !value.IsInt() || p.Mod(value.Num(), p).Uint64() != residues[i] {
			t.Errorf("lane %d is %v, but %d modulo %d", i, value, residues[i], primes[i].P)
		}
	}
}

func BenchmarkMulAdd(b *testing.B) {
	for _, order := range []int{1, 7} {
		b.Run(fmt.Sprintf("bits=128/complex=%t", order > 1), func(b *testing.B) {
			f := NewField(1, 128)
			f.SetExp(f.Alloc(3), big.NewRat(11, 10))
			f.SetRoot(1, order, nil)
			f.Mul(1, 1, 0)
			b.ReportAllocs()
			for b.Loop() {
				f.MulAdd(2, 1, 1, 0)
			}
		})
	}
}
