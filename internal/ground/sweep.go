package ground

import (
	"cmp"
	"math/big"
	"slices"
)

// A state stands for all the partial structures that leave the same formula to
// satisfy and have the same tally.
type state struct {
	residual ref
	tally    int32
}

// A factor is what one truth value of an atom or a witness does to a weight.
type factor struct {
	multiplier *big.Int
	tally      int32
}

// factors holds the factors for false and for true, over a common denominator.
type factors struct {
	of          [2]factor
	denominator *big.Int
}

func newFactors(ifFalse, ifTrue *big.Rat, tallyIfTrue int32) factors {
	return factors{
		of: [2]factor{
			{new(big.Int).Mul(ifFalse.Num(), ifTrue.Denom()), 0},
			{new(big.Int).Mul(ifTrue.Num(), ifFalse.Denom()), tallyIfTrue},
		},
		denominator: new(big.Int).Mul(ifFalse.Denom(), ifTrue.Denom()),
	}
}

// A sweeper decides the atoms one at a time, for all states at once.
type sweeper struct {
	*circuit
	tallies *tallies
	softs   []factors

	weights     map[state]*big.Int // numerators
	weightBytes int
	liveBytes   int // the size of the circuit when it last held no garbage
	scratch     big.Int
}

// sweep returns the weighted model count of root times scale, split by the
// sizes of the tallied predicates.
func sweep(g *grounder, root ref, tallied []string, scale *big.Rat) ([]Row, error) {
	s := &sweeper{
		circuit: g.circuit, tallies: newTallies(g.budget, len(tallied)),
		weights: map[state]*big.Int{}, liveBytes: g.bytes,
	}
	denominator, one := big.NewInt(1), big.NewRat(1, 1)
	for _, soft := range g.theory.Softs {
		f := newFactors(one, soft.Weight, 0)
		if soft.Exponential {
			f = newFactors(one, one, s.tallies.ofExponent(soft.Weight))
		}
		s.softs = append(s.softs, f)
		g.eachTuple(len(soft.Vars), func([]int) { denominator.Mul(denominator, f.denominator) })
	}
	s.add(state{residual: root}, big.NewInt(1), factor{multiplier: big.NewInt(1)})

	byPredicate := map[string]factors{}
	for _, p := range g.predicates {
		byPredicate[p.Name] = newFactors(p.False, p.True, s.tallies.ofAtom(p.Name, tallied))
	}
	slices.SortFunc(g.atoms, func(a, b groundAtom) int { return cmp.Compare(a.rank, b.rank) })
	for _, a := range g.atoms {
		f := byPredicate[a.predicate.Name]
		denominator.Mul(denominator, f.denominator)
		if s.step(a.rank, f); s.budget.err != nil {
			break
		}
		s.dropGarbage()
	}
	rows := s.rows(scale.Quo(scale, new(big.Rat).SetInt(denominator)))
	return rows, s.budget.err
}

// step decides the atom of the given rank in both ways.
func (s *sweeper) step(rank int64, f factors) {
	old, oldBytes := s.weights, s.weightBytes
	s.weights, s.weightBytes = make(map[state]*big.Int, len(old)), 0
	for from, weight := range old {
		if !s.budget.spend(0) {
			return
		}
		for value, residual := range s.decide(from.residual, rank) {
			s.add(state{residual, from.tally}, weight, f.of[value])
		}
	}
	s.budget.spend(-oldBytes)
}

// add adds weight times f to a state.
func (s *sweeper) add(to state, weight *big.Int, f factor) {
	if to.residual == bottom || weight.Sign() == 0 || f.multiplier.Sign() == 0 {
		return
	}
	weight = s.scratch.Mul(weight, f.multiplier)
	to.tally = s.tallies.add(to.tally, f.tally)
	if len(s.softs) > 0 {
		to = s.settleWitnesses(to, weight)
	}
	if sum, ok := s.weights[to]; ok {
		sum.Add(sum, weight)
		return
	}
	s.weights[to] = new(big.Int).Set(weight)
	bytes := 2*entryBytes + weight.BitLen()/8
	s.weightBytes += bytes
	s.budget.spend(bytes)
}

// settleWitnesses moves the groundings of soft rules whose truth is now known
// out of the residual, and into the tally and the weight.
func (s *sweeper) settleWitnesses(st state, weight *big.Int) state {
	conjuncts := s.conjuncts(st.residual)
	isWitness := func(r ref) bool { return s.node(r).kind == witness }
	if !slices.ContainsFunc(conjuncts, isWitness) {
		return st
	}
	for _, r := range conjuncts {
		if isWitness(r) {
			rule := s.softs[s.node(r).modulus]
			f := rule.of[1]
			if r.negated() {
				f = rule.of[0]
			}
			weight.Mul(weight, f.multiplier)
			st.tally = s.tallies.add(st.tally, f.tally)
		}
	}
	st.residual = s.and(slices.DeleteFunc(slices.Clone(conjuncts), isWitness)...)
	return st
}

// dropGarbage moves the residuals to a new circuit once the old has grown enough.
func (s *sweeper) dropGarbage() {
	if s.bytes < 2*s.liveBytes+s.budget.limit/64 {
		return
	}
	old := *s.circuit
	s.budget.spend(-old.bytes)
	*s.circuit = *newCircuit(s.budget)
	copied := map[ref]ref{}
	weights := make(map[state]*big.Int, len(s.weights))
	for st, weight := range s.weights {
		if !s.budget.spend(0) {
			return
		}
		st.residual = s.adopt(&old, st.residual, copied)
		if sum, ok := weights[st]; ok {
			weight.Add(weight, sum)
		}
		weights[st] = weight
	}
	s.weights, s.liveBytes = weights, s.bytes
}

// rows groups the final weights, times scale, by their sizes.
func (s *sweeper) rows(scale *big.Rat) []Row {
	type entry struct {
		sizes []int
		term
	}
	var entries []entry
	for st, weight := range s.weights {
		if !s.budget.spend(0) {
			return nil
		}
		if st.residual != top {
			panic("ground: a formula is undecided after its last atom")
		}
		t := s.tallies.list[st.tally]
		if new(big.Rat).Abs(t.exponent).Cmp(big.NewRat(maxExponent, 1)) > 0 {
			s.budget.refuse("a model weighs e^x with |x| over %d", maxExponent)
		}
		coef := new(big.Rat).SetInt(weight)
		entries = append(entries, entry{t.sizes, term{coef.Mul(coef, scale), t.exponent}})
	}
	slices.SortFunc(entries, func(a, b entry) int { return slices.Compare(a.sizes, b.sizes) })

	var rows []Row
	var terms []term
	for i, e := range entries {
		terms = append(terms, e.term)
		if i+1 < len(entries) && slices.Equal(e.sizes, entries[i+1].sizes) {
			continue
		}
		if weight := newNumber(terms); !weight.IsZero() {
			rows = append(rows, Row{e.sizes, weight})
		}
		terms = nil
	}
	return rows
}
