package logic

// cutOf returns the atom at which to cut a connected conjunction whose parts and atoms
// form a tree, or nil. A tree is cut where it was cut before, so that the branches
// which differ only at its ends meet the same subtrees.
func (c *Counter) cutOf(n *Node) *Node {
	links := 0
	for _, kid := range n.Kids {
		links += len(kid.Atoms())
	}
	if n.Op != OpAnd || links != len(n.Kids)+len(n.Atoms())-1 {
		return nil
	}
	var earliest *Node
	for _, atom := range n.Atoms() {
		if c.cuts[atom] > 0 && (earliest == nil || c.cuts[atom] < c.cuts[earliest]) {
			earliest = atom
		}
	}
	if earliest == nil {
		earliest = centreOf(n)
		c.cuts[earliest] = len(c.cuts) + 1
	}
	return earliest
}

// centreOf returns the atom whose removal leaves the fewest of a tree's parts together.
func centreOf(tree *Node) (centre *Node) {
	readers := make(map[*Node][]*Node, len(tree.Atoms()))
	for _, kid := range tree.Kids {
		for _, atom := range kid.Atoms() {
			readers[atom] = append(readers[atom], kid)
		}
	}
	fewest := len(tree.Kids) + 1
	var partsBelow func(atom, above *Node) int
	partsBelow = func(atom, above *Node) int {
		total, largest := 0, 0
		for _, kid := range readers[atom] {
			if kid == above {
				continue
			}
			size := 1
			for _, next := range kid.Atoms() {
				if next != atom {
					size += partsBelow(next, kid)
				}
			}
			total, largest = total+size, max(largest, size)
		}
		largest = max(largest, len(tree.Kids)-total)
		if largest < fewest {
			centre, fewest = atom, largest
		}
		return total
	}
	partsBelow(tree.Atoms()[0], nil)
	return centre
}
