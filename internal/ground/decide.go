package ground

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
)

// A state stands for all the partial structures that leave the same formula to
// satisfy and have the same monomial.
type state struct {
	residual ref
	monomial int32
}

// A factor is what one truth value of an atom or a witness does to a weight.
type factor struct {
	multiplier *big.Int
	monomial   int32
}

// factors holds the factors for false and for true, over a common denominator.
type factors struct {
	of          [2]factor
	denominator *big.Int
}

func newFactors(ifFalse, ifTrue *big.Rat, monomialIfTrue int32) factors {
	return factors{
		of: [2]factor{
			{new(big.Int).Mul(ifFalse.Num(), ifTrue.Denom()), 0},
			{new(big.Int).Mul(ifTrue.Num(), ifFalse.Denom()), monomialIfTrue},
		},
		denominator: new(big.Int).Mul(ifFalse.Denom(), ifTrue.Denom()),
	}
}

// A decider decides the atoms one at a time, for all states at once.
type decider struct {
	*circuit
	monomials *monomials
	softs     []factors

	weights     map[state]*big.Int // numerators
	weightBytes int
	liveBytes   int // the size of the circuit when it last held no garbage
	scratch     big.Int
}

// decideAll returns the weighted model count of root times scale, split by the
// sizes of the tabled predicates.
func (g *grounder) decideAll(root ref, tabled []string, scale *big.Rat) ([]Row, error) {
	d := &decider{
		circuit: g.circuit, monomials: newMonomials(g.budget, len(tabled)),
		weights: map[state]*big.Int{}, liveBytes: g.bytes,
	}
	denominator, one := big.NewInt(1), big.NewRat(1, 1)
	for _, soft := range g.theory.Softs {
		f := newFactors(one, soft.Weight, 0)
		if soft.Exponential {
			f = newFactors(one, one, d.monomials.ofExponent(soft.Weight))
		}
		d.softs = append(d.softs, f)
		g.eachTuple(g.spansOf(soft.Domains, len(soft.Vars)), func([]int) { denominator.Mul(denominator, f.denominator) })
	}
	d.add(state{residual: root}, big.NewInt(1), factor{multiplier: big.NewInt(1)})

	byPredicate := map[string]factors{}
	for _, p := range g.predicates {
		byPredicate[p.Name] = newFactors(p.False, p.True, d.monomials.ofAtom(p.Name, tabled))
	}
	slices.SortFunc(g.atoms, func(a, b groundAtom) int { return cmp.Compare(a.rank, b.rank) })
	for _, a := range g.atoms {
		f := byPredicate[a.predicate.Name]
		denominator.Mul(denominator, f.denominator)
		d.step(a.rank, f)
		if d.budget.err != nil {
			break
		}
		d.dropGarbage()
	}
	rows := d.rows(scale.Quo(scale, new(big.Rat).SetInt(denominator)))
	return rows, d.budget.err
}

// step decides the atom of the given rank in both ways.
func (d *decider) step(rank int64, f factors) {
	old, oldBytes := d.weights, d.weightBytes
	d.weights, d.weightBytes = make(map[state]*big.Int, len(old)), 0
	for from, weight := range old {
		if !d.budget.spend(0) {
			return
		}
		for value, residual := range d.decide(from.residual, rank) {
			d.add(state{residual, from.monomial}, weight, f.of[value])
		}
	}
	d.budget.spend(-oldBytes)
}

// add adds weight times f to a state.
func (d *decider) add(to state, weight *big.Int, f factor) {
	if to.residual == bottom || weight.Sign() == 0 || f.multiplier.Sign() == 0 {
		return
	}
	weight = d.scratch.Mul(weight, f.multiplier)
	to.monomial = d.monomials.times(to.monomial, f.monomial)
	if len(d.softs) > 0 {
		to = d.settleWitnesses(to, weight)
	}
	if sum, ok := d.weights[to]; ok {
		sum.Add(sum, weight)
		return
	}
	d.weights[to] = new(big.Int).Set(weight)
	bytes := 2*entryBytes + weight.BitLen()/8
	d.weightBytes += bytes
	d.budget.spend(bytes)
}

// settleWitnesses moves the groundings of soft rules whose truth is now known
// out of the residual, and into the monomial and the weight.
func (d *decider) settleWitnesses(st state, weight *big.Int) state {
	conjuncts := d.conjuncts(st.residual)
	isWitness := func(r ref) bool { return d.node(r).op == witness }
	if !slices.ContainsFunc(conjuncts, isWitness) {
		return st
	}
	for _, r := range conjuncts {
		if isWitness(r) {
			rule := d.softs[d.node(r).modulus]
			f := rule.of[1]
			if r.negated() {
				f = rule.of[0]
			}
			weight.Mul(weight, f.multiplier)
			st.monomial = d.monomials.times(st.monomial, f.monomial)
		}
	}
	st.residual = d.and(slices.DeleteFunc(slices.Clone(conjuncts), isWitness)...)
	return st
}

// dropGarbage moves the residuals to a new circuit once the old has grown enough.
func (d *decider) dropGarbage() {
	if d.bytes < 2*d.liveBytes+d.budget.limit/64 {
		return
	}
	old := *d.circuit
	d.budget.spend(-old.bytes)
	*d.circuit = *newCircuit(d.budget)
	copied := map[ref]ref{}
	weights := make(map[state]*big.Int, len(d.weights))
	for st, weight := range d.weights {
		if !d.budget.spend(0) {
			return
		}
		st.residual = d.adopt(&old, st.residual, copied)
		if sum, ok := weights[st]; ok {
			weight.Add(weight, sum)
		}
		weights[st] = weight
	}
	d.weights, d.liveBytes = weights, d.bytes
}

// rows groups the final weights, times scale, by their sizes.
func (d *decider) rows(scale *big.Rat) []Row {
	bySizes := map[string]Row{} // with their terms in any order
	for st, weight := range d.weights {
		if !d.budget.spend(0) {
			return nil
		}
		if st.residual != top {
			panic("ground: a formula is undecided after its last atom")
		}
		m := d.monomials.list[st.monomial]
		if new(big.Rat).Abs(m.exponent).Cmp(big.NewRat(maxExponent, 1)) > 0 {
			d.budget.refuse("a model weighs e^x with |x| over %d", maxExponent)
		}
		key, coef := fmt.Sprint(m.sizes), new(big.Rat).SetInt(weight)
		terms := append(bySizes[key].Weight.terms, term{coef.Mul(coef, scale), m.exponent})
		bySizes[key] = Row{m.sizes, Number{terms}}
	}
	var rows []Row
	for _, row := range bySizes {
		rows = append(rows, Row{row.Sizes, newNumber(row.Weight.terms)})
	}
	slices.SortFunc(rows, func(a, b Row) int { return slices.Compare(a.Sizes, b.Sizes) })
	return slices.DeleteFunc(rows, func(row Row) bool { return row.Weight.IsZero() })
}
