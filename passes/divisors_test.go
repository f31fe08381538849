package passes

import (
	"fmt"
	"math/big"
	"testing"
)

func TestCoprimeBasis(t *testing.T) {
	for _, c := range []struct {
		numbers []int64
		want    string
	}{
		{[]int64{1, 1}, "[]"},
		{[]int64{12, 18}, "[2 3]"},
		{[]int64{143, 143 * 143}, "[143]"},
		{[]int64{11 * 13, 13 * 17, 11 * 11 * 19}, "[11 13 17 19]"},
	} {
		var numbers []*big.Int
		for _, x := range c.numbers {
			numbers = append(numbers, big.NewInt(x))
		}
		if got := fmt.Sprint(coprimeBasis(numbers)); got != c.want {
			t.Errorf("%v: got %s, want %s", c.numbers, got, c.want)
		}
	}
}

func TestValuation(t *testing.T) {
	for exponent := range int64(40) {
		x := new(big.Rat).SetFrac(big.NewInt(-7), new(big.Int).Exp(big.NewInt(6), big.NewInt(exponent), nil))
		if got := valuation(x, big.NewInt(6)); got.Cmp(big.NewRat(-exponent, 1)) != 0 {
			t.Errorf("%v: got %v", x, got)
		}
	}
}
