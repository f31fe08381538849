// Package course holds problems from a first course in combinatorics and probability, each as
// a user would state it, and with a plain dynamic program that shares nothing with c2gen.
package course

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A Problem is a family of counts.
type Problem struct {
	Name  string
	Small int                  // a size for tests
	Large int                  // one at which the plain program takes about a second
	Text  func(n int) string   // the .c2 file
	Plain func(n int) *big.Int // its value
}

// Problems lists them all.
var Problems = slices.Concat(words, maps, graphs)

func file(lines ...string) func(int) string {
	return func(int) string { return strings.Join(lines, "\n") + "\n" }
}

// each writes a format for the numbers from … to, with a separator between.
func each(format string, from, to int, separator string) string {
	var parts []string
	for i := from; i <= to; i++ {
		parts = append(parts, strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format))
	}
	return strings.Join(parts, separator)
}

// walk follows a machine for n steps from state 0. moves calls its argument for each move from
// a state at a step, with the number of ways. The result adds up the states that are accepted.
func walk(n, states int, moves func(step, state int, to func(state, ways int)), accepted func(state int) bool) *big.Int {
	now, next := make([]big.Int, states), make([]big.Int, states)
	now[0].SetInt64(1)
	var from *big.Int
	var product, factor big.Int
	to := func(state, ways int) {
		switch {
		case state < 0 || state >= states || ways == 0:
		case ways == 1:
			next[state].Add(&next[state], from)
		default:
			next[state].Add(&next[state], product.Mul(from, factor.SetInt64(int64(ways))))
		}
	}
	for step := range n {
		for state := range now {
			from = &now[state]
			if from.Sign() != 0 {
				moves(step, state, to)
				from.SetInt64(0)
			}
		}
		now, next = next, now
	}
	total := new(big.Int)
	for state := range now {
		if accepted(state) {
			total.Add(total, &now[state])
		}
	}
	return total
}

func always(int) bool { return true }

func only(wanted int) func(int) bool { return func(state int) bool { return state == wanted } }

// recur returns a(n), where a(0) = 1 and a(m) = Σ coefficients(m)[j] · a(m−1−j).
func recur(n int, coefficients func(m int) []int) *big.Int {
	values := make([]big.Int, len(coefficients(0))+1) // a(m) is at m modulo their number
	values[0].SetInt64(1)
	var product big.Int
	for m := 1; m <= n; m++ {
		sum := values[m%len(values)].SetInt64(0)
		for j, c := range coefficients(m) {
			sum.Add(sum, product.Mul(&values[(m-1-j+len(values))%len(values)], number(c)))
		}
	}
	return &values[n%len(values)]
}

// binomialSum returns Σ C(n, k)·term(k), with alternating signs if asked. The sign of k = n is +.
func binomialSum(n int, alternating bool, term func(k int) *big.Int) *big.Int {
	total, choose := new(big.Int), big.NewInt(1)
	for k := 0; k <= n; k++ {
		if alternating {
			total.Neg(total)
		}
		total.Add(total, new(big.Int).Mul(choose, term(k)))
		choose.Quo(choose.Mul(choose, number(n-k)), number(k+1))
	}
	return total
}

func number(x int) *big.Int { return big.NewInt(int64(x)) }

func power(base *big.Int, exponent int) *big.Int {
	return new(big.Int).Exp(base, number(exponent), nil)
}

func twoTo(exponent int) *big.Int { return new(big.Int).Lsh(number(1), uint(exponent)) }

func binomial(n, k int) *big.Int {
	if k > n {
		return new(big.Int)
	}
	return new(big.Int).Binomial(int64(n), int64(k))
}

func times(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }
