package plan

// Peaks is the kernel that sums, in floats, the terms of a table that matter, and puts a bound on all others into the radius.
type Peaks struct {
	Cells []PlainCell `json:"Cells"`
}

// A PlainCell is a cell with its pair weights, to the cells before it and then to itself.
type PlainCell struct {
	Group  int      `json:"Group"`
	Weight Weight   `json:"Weight" plan:"weight"`
	Pairs  []Weight `json:"Pairs" plan:"weight"`
}

// Pair returns the weight between two cells.
func (k *Peaks) Pair(i, j int) Weight { return k.Cells[max(i, j)].Pairs[min(i, j)] }

// ByForks is the peaks kernel's split rule. Split.Forks lists paths with a set of cells each. A path is the
// place of a size vector, and then the number of elements in the set of each shorter path. A term follows its
// own path until that has no set, and the path's hash is its part.
const ByForks SplitRule = "forks/1"

func (m *Method) validatePeaks() {
	k := m.Peaks
	hasLength("the markers", 0, m.Markers)
	for i, c := range k.Cells {
		indexes("a group", m.Groups, c.Group)
		hasLength("a table", i+1, c.Pairs)
		m.hasWeights(append([]Weight{c.Weight}, c.Pairs...)...)
	}
	m.validateObservables(len(k.Cells))
}
