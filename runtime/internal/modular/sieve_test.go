package modular

import (
	"math/big"
	"slices"
	"testing"

	"github.com/c2gen/c2gen/runtime/internal/bigmath"
)

func TestTheSieveFindsTheSamePrimes(t *testing.T) {
	for _, order := range []uint64{1, 2, 7, 43 * 47, 720, 2 * 3 * 5 * 7 * 11 * 13 * 17, 315 << 20, 1 << 33} {
		avoid := []*big.Int{new(big.Int).SetUint64(3 * mustPrimes(t, order, 9)[8].P)}
		want, err := Primes(t.Context(), order, avoid, 0, 2499)
		if err != nil {
			t.Fatal(err)
		}
		for path, k := range available {
			if k == nil {
				continue
			}
			got, err := ManyPrimes(t.Context(), bigmath.NewTeam(2), Path(path), order, avoid, len(want))
			if err != nil || !slices.Equal(got, want) {
				t.Errorf("order %d on the path %v: other primes, or the error %v", order, Path(path), err)
			}
		}
	}
}
