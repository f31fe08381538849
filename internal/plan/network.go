package plan

import "slices"

// Network is the kernel for facts between named elements. It gives every pair its usual weight, and each
// linked pair a ratio besides. It sums the linked elements out along a tree decomposition of the links, and
// carries only how many are of each look. An inner kernel then counts the usual pairs.
type Network struct {
	SortOf []int  `json:"SortOf"` // the sort of each profile, and then that of each domain's unnamed elements
	Sorts  []Sort `json:"Sorts"`
	Bonds  []Bond `json:"Bonds"`
	// Looks are the inner method's first groups, each of one cell. The sorts' Group follow.
	Looks []Look  `json:"Looks"`
	Inner *Method `json:"Inner"`
	// Watched is empty for a value. Otherwise the results are its derivatives, one for each key.
	Watched []Watched `json:"Watched"`
}

// A Look is all that usual pairs see of an element, with what they must feed it.
type Look struct {
	Feeders [][]int `json:"Feeders"` // for each counter that must be fed, the sorts that can
}

// Few is the most elements of a class that are summed out one by one.
const Few = 2

// A Sort is the elements that have the same cells.
type Sort struct {
	Domain int `json:"Domain"`
	// Group has its elements that are not summed out one by one. It is NoGroup if they have one look, or weigh 0, or no class has more than Few.
	Group   int      `json:"Group"`
	States  []State  `json:"States"`
	Endings []Ending `json:"Endings"`
	// Scales has, for each cell and each domain, the factor by which a pair with an element of it differs from that of the look.
	Scales [][]Weight `json:"Scales"`
}

// HasOneLook reports whether all endings of a sort have the same.
func (s *Sort) HasOneLook() bool {
	return !slices.ContainsFunc(s.Endings, func(e Ending) bool { return e.Look != s.Endings[0].Look })
}

// NoGroup is the group of a sort that the inner kernel need not know.
const NoGroup = -1

// A State is a cell of a sort, with what links have fed its counters so far.
type State struct {
	Cell int   `json:"Cell"`
	Fed  []int `json:"Fed"`
}

// An Ending is a way for an element to leave, with the look that it has for the usual pairs.
type Ending struct {
	State int   `json:"State"`
	Look  int   `json:"Look"`
	Entry Entry `json:"Entry"`
}

// An Entry is a weight, with the part of it in which each watched atom holds.
type Entry struct {
	Weight Weight `json:"Weight"`
	// Holding has the place of a watched predicate, a direction and a weight; and so on. Direction 1 has the second element first.
	Holding []int `json:"Holding"`
}

// A Bond holds the ratios of one kind of link between two sorts. Kind 0 is no link, and only matters to watched predicates.
type Bond struct {
	Kind   int     `json:"Kind"`
	Sorts  [2]int  `json:"Sorts"`
	Ratios []Ratio `json:"Ratios"`
	// Halves, where the ratios are products of one for each element, has those by cell. The link then joins nothing.
	Halves [2][]Weight `json:"Halves"`
}

// A Ratio is a way for a link to feed its elements.
type Ratio struct {
	States [2]int `json:"States"`
	Entry  Entry  `json:"Entry"`
}

// A Watched predicate gives a key for each of its atoms, or else one for their sum.
type Watched struct {
	Key     int   `json:"Key"`
	Domains []int `json:"Domains"` // of its places
	Summed  bool  `json:"Summed"`
}
