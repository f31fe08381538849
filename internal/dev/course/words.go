package course

import (
	"fmt"
	"math/big"
	"math/bits"
	"strings"
)

const line = "order fixed"

func oneOf(count int) string { return "forall x: oneof(" + each("L#(x)", 1, count, ", ") + ")" }

// afterLetter returns how much of a pattern is matched once a letter follows so much of it.
func afterLetter(pattern string, matched int, letter byte) int {
	seen := pattern[:matched] + string(letter)
	for !strings.HasPrefix(pattern, seen) {
		seen = seen[1:]
	}
	return len(seen)
}

// pattern says that a word starts at x. Each letter is a literal.
func pattern(literals ...string) string {
	text := literals[0] + "(x)"
	for i, literal := range literals[1:] {
		text += fmt.Sprintf(" & (exists y: y = x + %d & %s(y))", i+1, literal)
	}
	return text
}

func avoiding(n int, word, alphabet string) *big.Int {
	next := make([][]int, len(word))
	for matched := range next {
		for _, letter := range []byte(alphabet) {
			next[matched] = append(next[matched], afterLetter(word, matched, letter))
		}
	}
	return walk(n, len(word), func(_, matched int, to func(int, int)) {
		for _, state := range next[matched] {
			to(state, 1)
		}
	}, always)
}

var words = []Problem{
	{"tosses with no two heads in a row", 20, 300_000, file(line, "forall x, y: y = x + 1 -> ~(H(x) & H(y))"),
		func(n int) *big.Int { return avoiding(n, "HH", "HT") }},
	{"tosses in which HTHHT occurs", 20, 130_000, file(line, "exists x: "+pattern("H", "~H", "H", "H", "~H")),
		func(n int) *big.Int { return new(big.Int).Sub(twoTo(n), avoiding(n, "HTHHT", "HT")) }},
	{"DNA without GAATTC", 14, 60_000, file(line, "forall x: oneof(A(x), C(x), G(x), T(x))", "~exists x: "+pattern("G", "A", "A", "T", "T", "C")),
		func(n int) *big.Int { return avoiding(n, "GAATTC", "ACGT") }},
	{"tosses with no run of four", 20, 200_000, file(line, "~exists x: "+pattern("H", "H", "H", "H"), "~exists x: "+pattern("~H", "~H", "~H", "~H")),
		func(n int) *big.Int {
			return walk(n, 4, func(_, run int, to func(int, int)) { to(run+1, 1); to(1, 1) }, always)
		}},
	{"heads at least 12 apart", 30, 200_000, file(line, each("forall x, y: y = x + # -> ~(H(x) & H(y))", 1, 11, "\n")),
		func(n int) *big.Int {
			return walk(n, 12, func(_, wait int, to func(int, int)) {
				to(max(wait-1, 0), 1)
				if wait == 0 {
					to(11, 1)
				}
			}, always)
		}},
	{"no heads exactly 8 apart", 30, 25_000, file(line, "forall x, y: y = x + 8 -> ~(H(x) & H(y))"),
		func(n int) *big.Int {
			return walk(n, 256, func(_, last int, to func(int, int)) {
				to(last<<1&255, 1)
				if last < 128 {
					to(last<<1|1, 1)
				}
			}, always)
		}},
	{"a cycle in five colours", 12, 100_000, file(line, oneOf(5), each("forall x, y: y = x + 1 mod n -> ~(L#(x) & L#(y))", 1, 5, "\n")),
		func(n int) *big.Int { // by whether the colour is the first one's
			return times(number(5), walk(n, 2, func(_, differs int, to func(int, int)) { to(0, differs); to(1, 4-differs) }, only(0)))
		}},
	{"an even number of heads, and no two tails in a row", 20, 200_000, file(line, "|H| = 0 mod 2", "forall x, y: y = x + 1 -> H(x) | H(y)"),
		func(n int) *big.Int {
			return walk(n, 4, func(_, state int, to func(int, int)) {
				to(state&1^1, 1)
				if state < 2 {
					to(state|2, 1)
				}
			}, func(state int) bool { return state&1 == 0 })
		}},
	{"tosses with n/3 changes", 21, 6000, file(line, "forall x: Change(x) <-> exists y: y = x + 1 & ~(H(x) <-> H(y))", "3*|Change| = n"),
		func(n int) *big.Int {
			return times(number(2), walk(n-1, n/3+1, func(_, changes int, to func(int, int)) { to(changes, 1); to(changes+1, 1) }, only(n/3)))
		}},
	{"tosses with HH n/4 times", 20, 5000, file(line, "forall x: Pair(x) <-> "+pattern("H", "H"), "4*|Pair| = n"),
		func(n int) *big.Int {
			return walk(n, n/2+2, func(_, state int, to func(int, int)) { to(state&^1, 1); to(state|1+state&1*2, 1) }, func(state int) bool { return state/2 == n/4 })
		}},
	{"n/4 knights at a round table, none side by side", 20, 5000, file(line, "forall x, y: y = x + 1 mod n -> ~(K(x) & K(y))", "4*|K| = n"),
		func(n int) *big.Int {
			row := func(seats, knights int) *big.Int {
				return walk(seats, 2*knights+2, func(_, state int, to func(int, int)) {
					to(state&^1, 1)
					to(state+3, 1-state&1)
				}, func(state int) bool { return state/2 == knights })
			}
			return new(big.Int).Add(row(n-1, n/4), row(n-3, n/4-1))
		}},
	{"three letters equally often, no two equal in a row", 12, 360,
		file(line, oneOf(3), each("3*|L#| = n\nforall x, y: y = x + 1 -> ~(L#(x) & L#(y))", 1, 3, "\n")),
		func(n int) *big.Int {
			side := n/3 + 1
			return walk(n, 4*side*side, func(step, state int, to func(int, int)) {
				last, a, b := state%4, state/4%side, state/4/side
				for i, letter := range [][2]int{{a, 4}, {b, 4 * side}, {step - a - b, 0}} {
					if letter[0] < n/3 && last != i+1 {
						to(state-last+letter[1]+i+1, 1)
					}
				}
			}, always)
		}},
	{"a walk that stays within seven levels", 20, 150_000,
		file(line, oneOf(7), "forall x: (forall y: x <= y) -> L4(x)", "forall x, y: y = x + 1 -> "+each("L#(x) & L@(y) | L@(x) & L#(y)", 1, 6, " | ")),
		func(n int) *big.Int {
			return walk(n, 8, func(_, level int, to func(int, int)) {
				if level == 0 {
					to(4, 1)
					return
				}
				to(level+1, 1)
				to(level-1, min(level-1, 1))
			}, always)
		}},
	{"balanced brackets", 16, 4000,
		func(n int) string {
			return file(line, "2*|Open| = n", each("forall x: (exists>=# y: y <= x & ~Open(y)) -> exists>=# y: y <= x & Open(y)", 1, n/2, "\n"))(n)
		},
		func(n int) *big.Int {
			return walk(n, n/2+1, func(_, depth int, to func(int, int)) { to(depth+1, 1); to(depth-1, 1) }, only(0))
		}},
	{"rolls of a die that never fall", 12, 3_000_000, file(line, oneOf(6), neverFalling()),
		func(n int) *big.Int {
			return walk(n, 6, func(_, face int, to func(int, int)) {
				for next := face; next < 6; next++ {
					to(next, 1)
				}
			}, always)
		}},
	{"tilings of a strip by squares and dominoes", 20, 300_000,
		file(line, "forall x, y: D(x, y) -> D(y, x) & (y = x + 1 | x = y + 1)", "forall x: exists<=1 y: D(x, y)"),
		func(n int) *big.Int { return recur(n, func(int) []int { return []int{1, 1} }) }},
	{"weather that ends in rain, in hundredths", 10, 60_000,
		file(line, "weight Rain = 3", "weight ~Rain = 7", "soft ln(4): y = x + 1 & Rain(x) & Rain(y)", "forall x: (forall y: y <= x) -> Rain(x)"),
		func(n int) *big.Int {
			return walk(n, 2, func(_, rain int, to func(int, int)) { to(0, 7); to(1, 3+9*rain) }, only(1))
		}},
	{"couples in a row, none side by side", 8, 40,
		func(n int) string {
			return file("order all", "constant "+each("a#, b#", 1, n/2, ", "), each("~(a# = b# + 1 | b# = a# + 1)", 1, n/2, "\n"))(n)
		},
		func(n int) *big.Int { // by the couples with one seated, and whether the last one's partner waits
			return walk(n, n+2, func(step, state int, to func(int, int)) {
				half, waits := state/2, state&1
				to(2*half+3, n-step-half)
				to(2*half-2, half-waits)
			}, always)
		}},
	{"dice that sum to 3.5 n", 10, 1500, file(oneOf(6), each("#*|L#|", 1, 6, " + ")+" = 7/2*n"),
		func(n int) *big.Int {
			return walk(n, 7*n/2+1, func(_, sum int, to func(int, int)) {
				for face := 1; face <= 6; face++ {
					to(sum+face, 1)
				}
			}, only(7*n/2))
		}},
	{"a full set of 20 coupons", 24, 30_000, file(oneOf(20), each("exists x: L#(x)", 1, 20, "\n")),
		func(n int) *big.Int {
			return walk(n, 21, func(_, held int, to func(int, int)) { to(held, held); to(held+1, 20-held) }, only(20))
		}},
	{"passwords with a digit, a capital and a small letter", 8, 40_000,
		file(oneOf(3), "weight L1 = 10", "weight L2 = 26", "weight L3 = 26", each("exists x: L#(x)", 1, 3, "\n")),
		func(n int) *big.Int {
			return walk(n, 8, func(_, seen int, to func(int, int)) { to(seen|1, 10); to(seen|2, 26); to(seen|4, 26) }, only(7))
		}},
	{"at least 60% heads, with odds of 3 to 2", 20, 3000, file("predicate H/1", "weight H = 3", "weight ~H = 2", "5*|H| >= 3*n"),
		func(n int) *big.Int {
			return walk(n, n+1, func(_, heads int, to func(int, int)) { to(heads, 2); to(heads+1, 3) }, func(heads int) bool { return 5*heads >= 3*n })
		}},
	{"twelve birth months, none over n/10 times", 30, 1500, file(oneOf(12), each("10*|L#| <= n", 1, 12, "\n")),
		func(n int) *big.Int {
			ways := make([]big.Int, n+1)
			ways[0].SetInt64(1)
			for range 12 {
				for total := n; total > 0; total-- {
					for born, choose := 1, number(1); born <= min(total, n/10); born++ {
						choose.Quo(choose.Mul(choose, number(total-born+1)), number(born))
						ways[total].Add(&ways[total], times(choose, &ways[total-born]))
					}
				}
			}
			return &ways[n]
		}},
	{"permutations that move nothing more than two places", 12, 100_000,
		file(line, permutation, "forall x, y: F(x, y) -> x = y | y = x + 1 | y = x + 2 | x = y + 1 | x = y + 2"),
		func(n int) *big.Int { // by which of the places from two before on are free
			return walk(n, 16, func(_, state int, to func(int, int)) {
				taken := state ^ 3
				for free := ^taken & 31; free != 0; free &= free - 1 {
					next := taken | 1<<bits.TrailingZeros(uint(free))
					to(next>>1^3, next&1)
				}
			}, only(0))
		}},
}

func neverFalling() (text string) {
	for face := 2; face <= 6; face++ {
		text += fmt.Sprintf("forall x, y: x < y & L%d(x) -> ~(%s)\n", face, each("L#(y)", 1, face-1, " | "))
	}
	return text
}
