package bigmath

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	random   = rand.New(rand.NewPCG(1, 2))
	threaded = Calc{team: NewTeam(1)}
)

func randomInt(words int) *big.Int {
	w := make([]big.Word, words)
	for i := range w {
		w[i] = big.Word(random.Uint64())
	}
	return new(big.Int).SetBits(w)
}

func allOnes(words int) *big.Int { return new(big.Int).Sub(powerOfTwo(64*words), big.NewInt(1)) }

func negated(x *big.Int) *big.Int { return new(big.Int).Neg(x) }

// shapes returns numbers of a size that strain carries and estimates.
func shapes(words int) []*big.Int {
	return []*big.Int{randomInt(words), negated(allOnes(words)), powerOfTwo(max(0, 64*words-1))}
}

func TestMul(t *testing.T) {
	// All ones at the most words that a length of transform takes is the
	// largest coefficient that it can meet.
	sizes := [][2]int{{0, 5}, {transformWords, transformWords}, {1792, 1792}, {1793, 1792}, {3520, 3520}, {7040, 7040}, {9000, 2000}, {40000, 20}, {40000, 3}}
	for _, size := range sizes {
		for _, x := range shapes(size[0]) {
			for _, y := range shapes(size[1]) {
				if threaded.Mul(x, y).Cmp(new(big.Int).Mul(x, y)) != 0 {
					t.Fatalf("wrong product at %v words", size)
				}
			}
		}
		if x := negated(allOnes(size[1])); (Calc{}).Mul(x, x).Cmp(new(big.Int).Mul(x, x)) != 0 {
			t.Fatalf("wrong square at %d words", size[1])
		}
	}
}

func TestSquareBeyondTheKeptTables(t *testing.T) {
	const words = 2 * keptTwiddles
	x := allOnes(words)
	want := new(big.Int).Lsh(x, 64*words)
	if threaded.Mul(x, x).Cmp(want.Sub(want, x)) != 0 {
		t.Error("wrong square")
	}
}

func TestQuoRem(t *testing.T) {
	for _, size := range [][2]int{{0, 1}, {5, 3}, {newtonWords(), newtonWords()}, {3 * newtonWords(), newtonWords() + 1}, {5 * newtonWords(), 7}, {20, pieceWords + 1}} {
		for _, y := range shapes(size[1]) {
			for i, q := range shapes(size[0]) {
				x := threaded.Mul(q, y)
				r := []*big.Int{new(big.Int), new(big.Int).Sub(new(big.Int).Abs(y), big.NewInt(1)), randomInt(size[1] - 1)}[i]
				if x.Sign() < 0 {
					r.Neg(r)
				}
				if gotQ, gotR := threaded.QuoRem(x.Add(x, r), y); gotQ.Cmp(q) != 0 || gotR.Cmp(r) != 0 {
					t.Fatalf("wrong division at %v words", size)
				}
			}
		}
	}
}

func TestReciprocalIsClose(t *testing.T) {
	const precision = 64 * 5 * transformWords
	for _, y := range append(shapes(9000), randomInt(100)) {
		y.Abs(y)
		want := new(big.Int).Quo(powerOfTwo(y.BitLen()+precision), y)
		if gap := want.Sub(want, threaded.reciprocal(y, precision)); gap.BitLen() > 2 {
			t.Errorf("off by %d bits", gap.BitLen())
		}
	}
}

func TestPow(t *testing.T) {
	for _, base := range []int64{0, 1, -1, 2, -12, 1000003} {
		for _, e := range []int64{0, 1, 2, 7, 30001} {
			if x := big.NewInt(base); threaded.Pow(x, uint64(e)).Cmp(new(big.Int).Exp(x, big.NewInt(e), nil)) != 0 {
				t.Errorf("wrong %d^%d", base, e)
			}
		}
	}
}

func TestText(t *testing.T) {
	round := threaded.Pow(big.NewInt(10), 480003)
	for _, x := range []*big.Int{new(big.Int), big.NewInt(-7), round, new(big.Int).Sub(big.NewInt(1), round), randomInt(30000)} {
		if threaded.Text(x) != x.String() {
			t.Errorf("wrong text at %d bits", x.BitLen())
		}
	}
}

// Long runs of zeros and nines put the fractions of the tree at the edges of their intervals.
func TestTextOfRuns(t *testing.T) {
	for range 600 {
		digits := []byte{'1' + byte(random.IntN(9))}
		for length := 400 + random.IntN(1<<random.IntN(16)); len(digits) < length; {
			digits = append(digits, bytes.Repeat([]byte{"0099275"[random.IntN(7)]}, 1+random.IntN(1<<random.IntN(13)))...)
		}
		x, _ := new(big.Int).SetString(string(digits), 10)
		if got := threaded.Append([]byte("0"), x); string(got) != "0"+string(digits) {
			t.Fatalf("wrong text at %d digits", len(digits))
		}
	}
}

func TestMulMatrices(t *testing.T) {
	for range 150 {
		size, terms := 1+random.IntN(1<<random.IntN(13)), 1+random.IntN(4)
		entries := append(shapes(size), new(big.Int), allOnes(size), negated(randomInt(1+size/3)))
		a, b := NewMatrix(1+random.IntN(3), terms), NewMatrix(terms, 1+random.IntN(3))
		for _, row := range slices.Concat(a, b) {
			for i := range row {
				row[i] = entries[random.IntN(len(entries))]
			}
		}
		for i, row := range threaded.MulMatrices(a, b) {
			for j, got := range row {
				for k := range terms {
					got.Sub(got, new(big.Int).Mul(a[i][k], b[k][j]))
				}
				if got.Sign() != 0 {
					t.Fatalf("wrong product at %d words", size)
				}
			}
		}
	}
}

func TestProductsThatFillATransform(t *testing.T) {
	for order := 8; order < 16; order++ {
		_, half := shape(80<<order, 1)
		for _, length := range []int{half << order, half<<order + 1} {
			x := new(big.Int).Sub(powerOfTwo(length), big.NewInt(1))
			if y := negated(x); threaded.Mul(x, y).Cmp(new(big.Int).Mul(x, y)) != 0 {
				t.Errorf("wrong product at %d bits", length)
			}
		}
	}
}

func TestFactorialsAndBinomials(t *testing.T) {
	for _, n := range []int{0, 1, 2, 3, 9, 25, 100, 1000, 40000} {
		if threaded.Factorial(n).Cmp(new(big.Int).MulRange(1, int64(n))) != 0 {
			t.Errorf("wrong %d!", n)
		}
		for _, k := range []int{0, n / 1100, n / 30, n / 7, n} {
			if threaded.Binomial(n, k).Cmp(new(big.Int).Binomial(int64(n), int64(k))) != 0 {
				t.Errorf("wrong C(%d, %d)", n, k)
			}
		}
	}
}

func TestGCD(t *testing.T) {
	for _, size := range [][3]int{{0, 3, 2}, {0, 0, 1}, {2, 3, 1}, {lehmerWords + 900, lehmerWords + 900, 50}, {lehmerWords, 300, lehmerWords}, {3 * lehmerWords, 2, 1}} {
		common := randomInt(size[2])
		x, y := threaded.Mul(randomInt(size[0]), common), negated(threaded.Mul(randomInt(size[1]), common))
		if threaded.GCD(x, y).Cmp(new(big.Int).GCD(nil, nil, x, y)) != 0 {
			t.Errorf("wrong gcd at %v words", size)
		}
	}
}

func somePrimes(count int) (primes []uint64) {
	for p := uint64(1<<50 - 1); len(primes) < count; p -= 2 {
		if powMod(2, p-1, p) == 1 && new(big.Int).SetUint64(p).ProbablyPrime(0) {
			primes = append(primes, p)
		}
	}
	return primes
}

func TestCRT(t *testing.T) {
	all := append([]uint64{3, 1<<61 - 1}, somePrimes(4200)...)
	for _, count := range []int{0, 1, 2, 3, 100, len(all)} {
		primes := all[:count]
		crt, limit := NewCRT(primes), big.NewInt(1)
		for _, p := range primes {
			limit.Mul(limit, new(big.Int).SetUint64(p))
		}
		limit.Rsh(limit, 1)
		for _, want := range []*big.Int{new(big.Int), big.NewInt(-int64(limit.Sign())), limit, negated(limit), new(big.Int).Quo(limit, big.NewInt(-7))} {
			residues := make([]uint64, count)
			for i, p := range primes {
				residues[i] = Residue(want, p)
			}
			if crt.Rebuild(threaded, residues).Cmp(want) != 0 {
				t.Fatalf("%d primes: wrong value", count)
			}
		}
	}
}

func TestDoAbandonsWorkOnEveryThread(t *testing.T) {
	x, y := randomInt(30000), randomInt(15000)
	for name, work := range map[string]func(Calc){
		"Mul": func(c Calc) { c.Mul(x, y) }, "QuoRem": func(c Calc) { c.QuoRem(x, y) },
		"GCD": func(c Calc) { c.GCD(x, y) }, "Text": func(c Calc) { c.Text(x) },
		"second thread": func(c Calc) { c.Both(parallelWords, func() {}, c.Poll) },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		err := Do(ctx, 2, func(c Calc) {
			cancel()
			work(c)
			t.Errorf("%s went on", name)
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestDoPassesOtherPanicsOn(t *testing.T) {
	defer func() {
		if got := recover(); got != "fault" {
			t.Errorf("got %v", got)
		}
	}()
	_ = Do(t.Context(), 2, func(c Calc) { c.Both(parallelWords, func() {}, func() { panic("fault") }) })
}

func compare(b *testing.B, sizes []int, ours, theirs func(x, y, product *big.Int)) {
	for _, size := range sizes {
		x, y, product := randomInt(size), randomInt(size), randomInt(2*size)
		for i, op := range []func(x, y, product *big.Int){ours, theirs} {
			b.Run(fmt.Sprintf("words=%d/%s", size, []string{"bigmath", "big"}[i]), func(b *testing.B) {
				for b.Loop() {
					op(x, y, product)
				}
			})
		}
	}
}

func BenchmarkMul(b *testing.B) {
	compare(b, []int{64, 85, 128, 170, 256, 500, 1500, 4000, 16000, 64000},
		func(x, y, _ *big.Int) { Calc{}.Mul(x, y) }, func(x, y, _ *big.Int) { new(big.Int).Mul(x, y) })
}

func BenchmarkQuoRem(b *testing.B) {
	compare(b, []int{newtonWords(), 2 * newtonWords(), 64000},
		func(x, _, z *big.Int) { Calc{}.QuoRem(z, x) }, func(x, _, z *big.Int) { new(big.Int).Quo(z, x) })
}

func BenchmarkText(b *testing.B) {
	compare(b, []int{30, 220, 800, 16000, 64000}, func(x, _, _ *big.Int) { Calc{}.Text(x) }, func(x, _, _ *big.Int) { _ = x.String() })
}

func BenchmarkGCD(b *testing.B) {
	compare(b, []int{2 * lehmerWords, 32000},
		func(x, y, _ *big.Int) { Calc{}.GCD(x, y) }, func(x, y, _ *big.Int) { new(big.Int).GCD(nil, nil, x, y) })
}

func BenchmarkCRT(b *testing.B) {
	primes := somePrimes(30000)
	residues := make([]uint64, len(primes))
	for i, p := range primes {
		residues[i] = random.Uint64N(p)
	}
	shared := NewCRT(primes[:500])
	for name, crt := range map[string]func() *CRT{
		"primes=500/again":   func() *CRT { return shared },
		"primes=30000/first": func() *CRT { return NewCRT(primes) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				t := crt()
				t.Rebuild(Calc{}, residues[:len(t.primes)])
			}
		})
	}
}
