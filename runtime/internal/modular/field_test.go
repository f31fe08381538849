package modular

import (
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/c2gen/c2gen/internal/plan"
)

// eachModel runs a test on lane counts around a vector, and on one that takes
// the widest block twice and every other block once.
func eachModel(t *testing.T, registers int, test func(*model)) {
	eachPath(t, func(t *testing.T, k *kernels) {
		for _, lanes := range []int{1, k.width, k.width + 1, 23*k.width - 1} {
			test(newModel(t, k, lanes, registers))
		}
	})
}

func TestSingleRegisters(t *testing.T) {
	eachModel(t, 4, func(m *model) {
		for range 6 {
			m.refill(m.edgeWord)
			dst, a, b, c := m.pick(), m.pick(), m.pick(), m.pick()
			m.MulAdd(dst, a, b, c)
			m.expectMulAdd(dst, a, b, c, 1)
			m.check("MulAdd")
			m.Add(a, b, c)
			m.expectSum(a, b, c, 1)
			m.check("Add")
			m.Sub(b, c, dst)
			m.expectSum(b, c, dst, -1)
			m.check("Sub")
			m.Mul(c, c, dst)
			m.expectMulAdd(c, c, dst, c, 0)
			m.Copy(a, c)
			m.expectSum(a, c, c, 0)
			m.check("Mul and Copy")
		}
	})
}

func TestPow(t *testing.T) {
	eachModel(t, 2, func(m *model) {
		for _, e := range []uint64{0, 1, 2, 3, 1000, 1 << 63, math.MaxUint64} {
			m.refill(m.edgeWord)
			dst, a := m.pick(), m.pick()
			m.Pow(dst, a, e)
			m.expect(dst, func(i int, p *big.Int) *big.Int { return new(big.Int).Exp(m.want[a][i], bigOf(e), p) })
			m.check("Pow")
		}
	})
}

func TestFusedLoops(t *testing.T) {
	eachModel(t, 30, func(m *model) {
		for _, word := range []func(uint64) int64{m.edgeWord, m.largeWord} {
			m.refill(word)
			for _, count := range []int{1, 2, 14} {
				m.checkHorner(count)
			}
			for _, c := range [][3]int{{8, 5, 4}, {2, 2, 9}, {1, 0, 3}, {1, 1, 1}, {3, 1, 0}, {0, 0, 2}} {
				m.checkRecur(c[0], c[1], c[2])
			}
			m.refill(word)
			m.checkScatter(0)
			m.checkScatter(20)
		}
	})
}

func TestLongestSums(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		m := newModel(t, k, 8, 2*maxOrder+10)
		for _, order := range []int{maxOrder, maxOrder + 1} {
			m.refill(m.largeWord)
			m.checkRecur(order, 2, 2)
		}
		m.checkHorner(maxOrder)
	})
}

func TestLongCallsAreSplit(t *testing.T) {
	defer func(usual int) { callProducts = usual }(callProducts)
	eachPath(t, func(t *testing.T, k *kernels) {
		m := newModel(t, k, 8, 30)
		for _, callProducts = range []int{1, 3 * m.stride} {
			m.checkHorner(12)
			m.checkHorner(13)
			m.checkRecur(2, 1, 11)
			m.checkScatter(21)
		}
	})
}

func TestConstants(t *testing.T) {
	eachModel(t, 2, func(m *model) {
		for _, x := range []int64{0, 1, -1, 1<<40 - 1, 1 << 40, -1 << 40, 1<<50 - 27, math.MaxInt64, math.MinInt64} {
			m.SetInt(0, x)
			m.expectInt(0, big.NewInt(x))
			m.check("SetInt")
		}
		for _, text := range []string{"0", "-7/2", "3/2", "-1" + strings.Repeat("90", 40), "18446744073709551616/3" + strings.Repeat("1", 30)} {
			x, _ := new(big.Rat).SetString(text)
			m.SetRat(1, x)
			m.expect(1, func(_ int, p *big.Int) *big.Int {
				return new(big.Int).Mul(x.Num(), new(big.Int).ModInverse(x.Denom(), p))
			})
			m.check("SetRat " + text)
		}
		m.Inv(1, 1)
		m.expect(1, func(i int, p *big.Int) *big.Int { return new(big.Int).ModInverse(m.want[1][i], p) })
		residues := make([]uint64, m.Lanes())
		m.expect(0, func(i int, p *big.Int) *big.Int {
			residues[i] = []uint64{p.Uint64() - 1, 0, p.Uint64(), math.MaxUint64}[i%4]
			return bigOf(residues[i])
		})
		m.Load(0, residues)
		m.check("Inv and Load")
		if err := m.Err(); err != nil {
			m.t.Error(err)
		}
	})
}

func TestErrors(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		primes := mustPrimes(t, 6, 3)
		for name, fault := range map[string]func(plan.Field){
			"zero lane": func(f plan.Field) {
				f.SetInt(0, int64(primes[2].P))
				f.Inv(0, 0)
			},
			"zero denominator": func(f plan.Field) { f.SetRat(0, big.NewRat(1, int64(primes[1].P))) },
			"missing root":     func(f plan.Field) { f.SetRoot(0, 4, nil) },
			"odd exponent":     func(f plan.Field) { f.SetExp(0, big.NewRat(1, 2)) },
		} {
			f := newField(k, primes)
			wide := f.Widen(2)
			wide.Alloc(1)
			if fault(wide); f.Err() == nil {
				t.Errorf("%s went unreported", name)
			}
		}
	})
}

func TestRootsAgree(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		m := modelOf(t, newField(k, mustPrimes(t, 360, 5)), 1)
		for _, order := range []int{1, 2, 9, 360, 9} {
			for _, powers := range [][]int{nil, {0, 1, -1, 1000, 7}, make([]int, 5)} {
				m.SetRoot(0, order, powers)
				m.expect(0, func(i int, p *big.Int) *big.Int {
					e := 360 / order
					if powers != nil {
						e *= powers[i]
					}
					return new(big.Int).Exp(bigOf(m.lanes[i].root), big.NewInt(int64(e)), p)
				})
				m.check("SetRoot")
			}
		}
	})
}

func TestExpIsAPowerThatDependsOnThePrimeAlone(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		narrow := newField(k, mustPrimes(t, 1, 3))
		narrow.SetExpDenominator(big.NewInt(30))
		m := modelOf(t, narrow.Widen(2).(*Field), 1)
		for _, text := range []string{"0", "1/30", "-11/10", "1e40"} {
			x, _ := new(big.Rat).SetString(text)
			m.SetExp(0, x)
			m.expect(0, func(_ int, p *big.Int) *big.Int {
				base := 2 + scramble(p.Uint64())%(p.Uint64()-3)
				return new(big.Int).Exp(bigOf(base), new(big.Rat).Mul(x, big.NewRat(30, 1)).Num(), p)
			})
			m.check("SetExp " + text)
		}
	})
}

func TestSpreadAndFold(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		for _, lanes := range []int{1, 3, 8} {
			for _, copies := range []int{1, 2, 7, 19} {
				narrow := newModel(t, k, lanes, 5)
				wide := modelOf(t, narrow.Widen(copies).(*Field), 2)
				src := make([]plan.Vec, copies)
				for c := range src {
					src[c] = narrow.pick()
				}
				wide.Spread(0, src)
				wide.expect(0, func(i int, _ *big.Int) *big.Int { return narrow.want[src[i/lanes]][i%lanes] })
				wide.Fold(3, 1)
				narrow.expect(3, func(i int, _ *big.Int) *big.Int {
					sum := new(big.Int).Set(narrow.want[3][i])
					for c := range copies {
						sum.Add(sum, wide.want[1][c*lanes+i])
					}
					return sum
				})
				wide.check("Spread")
				narrow.check("Fold")
			}
		}
	})
}

func TestAllocKeepsOldRegistersAndZeroesNewOnes(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		m := newModel(t, k, 3, 10)
		for _, count := range []int{4, 200} {
			m.Free(6)
			m.want = append(m.want[:6], make([][]*big.Int, count)...)
			if first := m.Alloc(count); first != 6 || uintptr(unsafe.Pointer(m.at(0)))%64 != 0 {
				t.Fatalf("got register %d, and memory at %p", first, m.at(0))
			}
			m.Clear(4, 2)
			for i := range count + 2 {
				m.expectInt(plan.Vec(4+i), new(big.Int))
			}
			m.check("Alloc and Clear")
		}
	})
}

func TestRegistersOutOfRangePanic(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		f := newField(k, edgePrimes())
		f.Free(f.Alloc(20).At(10))
		scatter := func(move plan.Move) func() { return func() { f.Scatter(8, 4, 6, []plan.Move{{}, move}) } }
		for i, call := range []func(){
			func() { f.Mul(10, 0, 0) }, func() { f.MulAdd(0, 0, 0, -1) }, func() { f.Copy(0, 10) }, func() { f.Clear(5, 6) },
			func() { f.Horner(0, 1, 8, 5, 3) }, func() { f.Horner(0, 1, -1, 5, 3) }, func() { f.Horner(0, 1, 2, 10, 3) },
			func() { f.Horner(0, 1, 2, 1, 3) }, func() { f.Horner(0, 1, 2, 5, 0) },
			func() { f.Recur(7, 0, 2, 4, 2, 2, 2) }, func() { f.Recur(0, 9, 4, 6, 2, 2, 2) }, func() { f.Recur(0, 4, 9, 6, 2, 2, 2) },
			func() { f.Recur(0, 4, 6, 9, 2, 2, 2) }, func() { f.Recur(0, 4, 6, 8, 1, 2, 2) },
			scatter(plan.Move{Dst: 2}), scatter(plan.Move{Src: 6}), scatter(plan.Move{Coef: 4}), scatter(plan.Move{Src: -1}),
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("call %d did not panic", i)
					}
				}()
				call()
			}()
		}
	})
}

func TestSpinDoesTheProductsThatItClaims(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		m := newModel(t, k, k.width, spinVectors)
		m.spin(m.moduli, m.at(0), 3)
		for v := range plan.Vec(spinVectors) {
			m.expect(v, func(i int, p *big.Int) *big.Int { return new(big.Int).Exp(m.want[v][i], big.NewInt(8), p) })
		}
		m.check("spin")
	})
}

func TestSelfTestTellsRightFromWrong(t *testing.T) {
	eachPath(t, func(t *testing.T, k *kernels) {
		if !agreesWithPlain(k) {
			t.Error("sound kernels failed")
		}
	})
	for i, spoil := range []func(*kernels){
		func(k *kernels) { k.add = k.sub },
		func(k *kernels) { k.mulAdd = func(_, _, _, _, _ *uint64, _ int) {} },
		func(k *kernels) { k.pow = func(_, _, _ *uint64, _ int, _ uint64, _ int) {} },
		func(k *kernels) { k.powLanes = func(_, _, _, _ *uint64, _, _ int) {} },
		func(k *kernels) { k.horner = func(_, _, _, _, _ *uint64, _, _ int) {} },
		func(k *kernels) { k.recur = func(_, _, _, _, _ *uint64, _, _, _, _ int) {} },
		func(k *kernels) {
			k.scatter = func(_, _, _, _ *uint64, _ int, _ *int32, _, _, _, _ int) bool { return true }
		},
	} {
		k := plainKernels
		if spoil(&k); agreesWithPlain(&k) {
			t.Errorf("fault %d passed", i)
		}
	}
}

func TestChoosePath(t *testing.T) {
	var best Path
	for path := Plain; path <= IFMA; path++ {
		got, err := ChoosePath(path.String())
		if available[path] != nil {
			best = path
			if err != nil || got != path || NewField(got, edgePrimes()).format != available[path].format {
				t.Errorf("%v: got %v, %v", path, got, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), "lacks") {
			t.Errorf("%v cannot run here, but got the error %v", path, err)
		}
	}
	if got, err := ChoosePath(""); got != best || err != nil {
		t.Errorf("got %v, %v, want %v", got, err, best)
	}
	if _, err := ChoosePath("sse"); err == nil || !slices.Contains(strings.Fields(err.Error()), `C2GEN_SIMD="sse"`) {
		t.Errorf("got the error %v", err)
	}
}
