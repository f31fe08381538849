package plan

// An Observable is the value of a table in which one or two elements have other weights.
// For the cells kernel it goes by the blocks and satellites of the last node, and its weights are divided by their own.
type Observable struct {
	Elements []Observed `json:"Elements"`
	// Between replaces the weight of the pair of two elements, by their cells. It is nil where that stays.
	Between [][]Weight `json:"Between" plan:"weight"`
}

// An Observed element belongs to a sort, and has a weight of its own in each cell.
type Observed struct {
	Sort    int      `json:"Sort"`
	Weights []Weight `json:"Weights" plan:"weight"`
}

func (m *Method) validateObservables(cells int) {
	for _, o := range m.Observables {
		within("the number of observed elements", 1, 2, len(o.Elements))
		for _, e := range o.Elements {
			within("a sort", 0, len(m.Sorts), e.Sort)
			hasLength("the weights of an observed element", cells, e.Weights)
			m.hasWeights(e.Weights...)
		}
		if o.Between != nil {
			m.hasMatrix(cells, o.Between)
		}
	}
}
