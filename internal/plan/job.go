package plan

// A Job records every choice that gives the units of some sizes their meaning.
// With its program it is all that finishing them needs: no price has a say.
type Job struct {
	From int `json:"from"`
	To   int `json:"to"`
	// Goals counts the value, and the queries and the distribution that are asked for.
	Goals int `json:"goals"`

	// The primes are the largest below 2^50 that are 1 modulo RootOrder·Stride.
	Primes    int   `json:"primes"`
	RootOrder int64 `json:"rootOrder"`
	Stride    int64 `json:"stride"`
	Precision int   `json:"precision"` // of the floats, in bits; 0 if the job is exact
	// Integers says that the sums are computed on big integers, and that the primes only check them.
	Integers bool `json:"integers,omitzero"`
	// StandIns has a fraction near each generator. The job is then exact in those, and its results are rounded.
	StandIns []Poly `json:"standIns,omitzero"`
	// Proxies lists the readings that stand in for others.
	Proxies []Part `json:"proxies,omitzero"`

	Choices []Choice `json:"choices"` // one for each sum that the sizes need
}

// A Choice is the method of one sum, with its marker points and its units.
type Choice struct {
	Sum    int      `json:"sum"`
	Method int      `json:"method"`
	Points []Points `json:"points"` // for each marker
	// Quads says that the floats are quads wherever those serve, and that the residues are arbitrary, as for a method that prunes.
	Quads bool `json:"quads,omitzero"`
	// Cuts has one for the residues and then one for any floats or integers, or none if no size of the groups is wanted.
	Cuts []Cut `json:"cuts"`
}

// Points are the values of a marker: the Count-th roots of unity, times 1 + Shift/2^46.
// Without a shift, the marker's statistic is only tested modulo Count.
type Points struct {
	Count int   `json:"count"`
	Shift int64 `json:"shift"`
}

// A Cut divides the work of a choice. Its lanes are the marker points of each
// prime in turn, and a unit is one part of the kernel in one block of lanes.
type Cut struct {
	Lanes   int64   `json:"lanes"` // of a block
	Split   Split   `json:"split"`
	Seconds float64 `json:"seconds"` // the price of a unit of a whole block, by which shards are dealt
}

// A Split divides a kernel's sum into parts.
type Split struct {
	Parts    int       `json:"parts"`
	Rule     SplitRule `json:"rule"`
	Overhead int       `json:"overhead,omitzero"` // under ByTerms: the length of a term, besides its innermost loop
	Forks    string    `json:"forks,omitzero"`    // under ByForks
}

// A SplitRule says which terms a part has. Stored units name these rules, so a
// rule never changes: another way to split gets another name.
type SplitRule string

// The rules.
const (
	Whole     SplitRule = "whole/1"   // there is one part
	ByVectors SplitRule = "vectors/1" // cells: the size vectors are dealt to the parts in turn
	ByTerms   SplitRule = "terms/1"   // cells: equal stretches of each vector's terms, in loop order
	ByChoices SplitRule = "choices/1" // moments: the sizes of the kinds are dealt in turn
	ByNodes   SplitRule = "nodes/1"   // moments: equal stretches of each grid's nodes

	// Residual: the ways to start, dealt by the number of elements that have the look of the last class in which any starts.
	ByLastLook SplitRule = "look/1"

	// On integers: equal stretches of the sizes in the first loop, or without a loop, the size vectors in turn.
	BySizes SplitRule = "sizes/1"
	// On integers: equal stretches of the steps of a recurrence. The first gives a window, and the others their matrices.
	BySteps SplitRule = "steps/1"
)
