package plan

// Automaton is the kernel that reads the elements in their order, as the letters of a word.
// A word weighs the product of its moves, on a path from state 0 to a final state.
type Automaton struct {
	States int   `json:"States"`
	Finals []int `json:"Finals"`
	// Move i goes from From[i] to To[i], and adds Adds[Added[i]] to the sizes of the groups and the carried powers.
	From    []int    `json:"From"`
	To      []int    `json:"To"`
	Weights []Weight `json:"Weights" plan:"weight"`
	Added   []int    `json:"Added"`
	Adds    [][]int  `json:"Adds"`

	Symmetries []Symmetry `json:"Symmetries"`
}

// A Symmetry exchanges some states, and some entries of what is left to add, and changes no value.
type Symmetry struct {
	States []int    `json:"States"` // the image of each
	Swaps  [][2]int `json:"Swaps"`  // rising by their first entries, each of which is the lesser
}
