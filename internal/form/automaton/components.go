package automaton

import "slices"

// Components returns the sets of states that reach each other. No move leads from one to a later one.
func (a *Automaton) Components() (components [][]int) {
	const placed = 1 << 30
	out, lowest := a.Leaving(), make([]int, len(a.Finals))
	var open []int
	// Tarjan's algorithm, with a state's depth among the open ones as its number.
	var visit func(state int)
	visit = func(state int) {
		open = append(open, state)
		depth := len(open)
		lowest[state] = depth
		for _, m := range out[state] {
			if lowest[m.To] == 0 {
				visit(m.To)
			}
			lowest[state] = min(lowest[state], lowest[m.To])
		}
		if lowest[state] == depth {
			components, open = append(components, slices.Clone(open[depth-1:])), open[:depth-1]
			for _, member := range components[len(components)-1] {
				lowest[member] = placed
			}
		}
	}
	visit(0)
	return components
}

// IsLoop reports whether a word can stay in a component, given the moves of each state.
func IsLoop(component []int, out [][]Move) bool {
	return len(component) > 1 || slices.ContainsFunc(out[component[0]], func(m Move) bool { return m.To == m.From })
}
