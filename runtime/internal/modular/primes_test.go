package modular

import (
	"context"
	"errors"
	"math"
	"math/big"
	"testing"
)

func mustPrimes(t testing.TB, order uint64, count int) []Prime {
	t.Helper()
	primes, err := Primes(t.Context(), order, nil, -1, count)
	if err != nil || len(primes) != count {
		t.Fatalf("got %d primes and error %v, want %d", len(primes), err, count)
	}
	return primes
}

func bigOf(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func TestPrimesAreTheLargestAndCarryPrimitiveRoots(t *testing.T) {
	for _, order := range []uint64{1, 2, 3, 8, 97, 720, 1 << 20, 9699690, 1000003} {
		candidate := (1<<50-2)/order*order + 1
		for _, prime := range mustPrimes(t, order, 60) {
			for !bigOf(candidate).ProbablyPrime(0) {
				candidate -= order
			}
			if prime.P != candidate {
				t.Fatalf("order %d: got %d, want %d", order, prime.P, candidate)
			}
			candidate -= order
			isOne := func(e uint64) bool {
				return new(big.Int).Exp(bigOf(prime.root), bigOf(e), bigOf(prime.P)).Uint64() == 1
			}
			primitive := isOne(order)
			for _, q := range []uint64{2, 3, 5, 7, 11, 13, 17, 19, 97, 1000003} {
				primitive = primitive && (order%q != 0 || !isOne(order/q))
			}
			if !primitive {
				t.Fatalf("%d has not the order %d modulo %d", prime.root, order, prime.P)
			}
		}
	}
}

func TestStrongPseudoprimesAreRefused(t *testing.T) {
	for _, n := range []uint64{2152302898747, 3474749660383, 341550071728321} {
		m := newScalars(n)
		if !m.passes([]uint64{2, 3, 5, 7, 11}) || m.isPrime() {
			t.Errorf("%d should pass the first five bases and fail the full test", n)
		}
	}
}

func TestPrimesJustExceedTheBits(t *testing.T) {
	for _, bits := range []float64{0, 49.9, 50, 1234.5, 20000} {
		primes, err := Primes(t.Context(), 6, nil, bits, 2)
		if err != nil {
			t.Fatal(err)
		}
		var sum, last float64
		for _, prime := range primes[:len(primes)-2] {
			last = math.Log2(float64(prime.P))
			sum += last
		}
		if sum <= bits || sum-last > bits+0.01 {
			t.Errorf("%d primes give %v bits for %v", len(primes)-2, sum, bits)
		}
	}
}

func TestPrimesAvoidDivisors(t *testing.T) {
	all := mustPrimes(t, 1, 5)
	product := new(big.Int).Mul(bigOf(all[0].P), bigOf(all[3].P))
	got, err := Primes(t.Context(), 1, []*big.Int{new(big.Int), product.Neg(product), bigOf(all[1].P)}, 60, 0)
	if err != nil || len(got) != 2 || got[0] != all[2] || got[1] != all[4] {
		t.Errorf("got %v, %v from %v", got, err, all)
	}
}

func TestPrimesRunOut(t *testing.T) {
	for _, c := range []struct {
		order uint64
		bits  float64
	}{{0, 1}, {1 << 50, 1}, {math.MaxUint64, 1}, {1 << 40, 20000}, {1, 1e18}, {1, math.NaN()}, {1, math.Inf(1)}} {
		if primes, err := Primes(t.Context(), c.order, nil, c.bits, 1); err == nil {
			t.Errorf("order %d, %v bits: got %d primes", c.order, c.bits, len(primes))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Primes(ctx, 1, nil, 1e12, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
