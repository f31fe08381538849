package kernel

import (
	"fmt"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A line is one run of the adding mode. Its states begin with the counts of the
// groups, if they are needed, and the classes of the elements that a step can reach.
type line struct {
	*search
	sizes       [][]int
	wanted      []int // the vectors that this run serves
	n           int
	least, most []int // over those vectors, for each group
	first       []int // if groups come in turn, the place of each one's first element
	counted     int   // the groups whose counts a state holds
	joining     []int // scratch: the classes that enter the histogram
	distances   []int // at which some step holds
}

// addAll writes the diagram of the residual kernel that adds the elements in order. One run passes
// through all smaller sizes, unless steps wrap around or groups come in turn.
func (r *search) addAll(sizes [][]int) {
	cyclic := slices.ContainsFunc(r.Steps, func(s plan.Step) bool { return s.Cyclic })
	var runs [][]int
	place := map[int]int{}
	for i, vector := range sizes {
		key := 0
		if r.AnyOrder && len(vector) > 1 {
			key = i
		} else if cyclic {
			key = Total(vector)
		}
		if _, ok := place[key]; !ok {
			place[key], runs = len(runs), append(runs, nil)
		}
		runs[place[key]] = append(runs[place[key]], i)
	}
	for _, wanted := range runs {
		r.newLine(sizes, wanted).run()
	}
}

func (r *search) newLine(sizes [][]int, wanted []int) *line {
	l := &line{search: r, sizes: sizes, wanted: wanted, least: slices.Clone(sizes[wanted[0]]), most: slices.Clone(sizes[wanted[0]])}
	for _, i := range wanted {
		l.n = max(l.n, Total(sizes[i]))
		for g, size := range sizes[i] {
			l.least[g], l.most[g] = min(l.least[g], size), max(l.most[g], size)
		}
	}
	if len(l.most) > 1 && !r.AnyOrder {
		l.counted = len(l.most)
	}
	// Groups of fewer cells go first, while the states are few.
	cells := make([]int, len(l.most))
	for _, start := range r.Starts {
		cells[start.Group]++
	}
	l.first = make([]int, len(l.most))
	for g := range cells {
		for h := range cells {
			if cells[h] < cells[g] || cells[h] == cells[g] && h < g {
				l.first[g] += l.most[h]
			}
		}
	}
	for _, s := range r.Steps {
		if !s.Cyclic {
			l.distances = append(l.distances, s.Offset)
		} else if l.n > 0 && s.Offset%l.n != 0 {
			l.distances = append(l.distances, s.Offset%l.n, l.n-s.Offset%l.n)
		}
	}
	return l
}

// reachable reports whether a step leads from a place to one after the last that is filled.
func (l *line) reachable(place, last int) bool {
	return slices.ContainsFunc(l.distances, func(distance int) bool { return last < place+distance && place+distance < l.n })
}

func (l *line) run() {
	results := map[int]map[string]int{} // by n and by the counts that a state holds
	for _, i := range l.wanted {
		n := Total(l.sizes[i])
		if results[n] == nil {
			results[n] = map[string]int{}
		}
		results[n][fmt.Sprint(l.sizes[i][:l.counted])] = i
	}
	l.moves = append(l.moves, plan.Move{Dst: l.next.number(0, make([]uint32, l.counted))})
	var places []int // of the elements held singly
	for placed := 0; ; placed++ {
		l.endStep(l.next.len(), placed == 0, l.read(results[placed], len(places)))
		if placed == l.n {
			return
		}
		stepSets := make([]int, len(places))
		for i, place := range places {
			stepSets[i] = slices.Index(l.StepSets, plan.StepsAt(l.Steps, placed-place, l.n))
		}
		places = append(places, placed)
		stays := make([]bool, len(places))
		for i, place := range places {
			stays[i] = l.reachable(place, placed)
		}
		for state := range l.states {
			l.extend(state, placed, stepSets, stays)
		}
		places = slices.DeleteFunc(places, func(place int) bool { return !l.reachable(place, placed) })
	}
}

// read returns the moves that take finished states of the newest layer into the results.
func (l *line) read(results map[string]int, held int) []plan.Move {
	var reads []plan.Move
	for state := 0; len(results) > 0 && state < l.next.len(); state++ {
		words := l.next.state(state)
		ended := slices.Clone(words[l.counted+held:])
		for _, class := range words[l.counted : l.counted+held] {
			if int32(class) != plan.Gone {
				ended = append(ended, class<<countBits|1)
			}
		}
		l.spend(2)
		c, ok := l.ending(unit, ended)
		if !ok {
			continue
		}
		i, ok := results[fmt.Sprint(words[:l.counted])]
		if !ok {
			continue
		}
		// Groups that came in turn stand for all their interleavings.
		for g, placed := 0, 0; l.counted == 0 && g < len(l.sizes[i]); g++ {
			placed += l.sizes[i][g]
			c = l.factors.choose(c, placed, l.sizes[i][g])
		}
		reads = append(reads, plan.Move{Dst: int32(i), Src: int32(state), Coef: l.factors.close(c)})
	}
	return reads
}

// allows reports whether the next element may be of a group.
func (l *line) allows(group, placed int, counts []uint32) bool {
	if l.counted == 0 {
		return l.first[group] <= placed && placed < l.first[group]+l.most[group]
	}
	missing := 0
	for g, count := range counts {
		if g == group {
			count++
		}
		missing += max(0, l.least[g]-int(count))
	}
	return int(counts[group]) < l.most[group] && missing < l.n-placed
}

// extend adds one element to a state. Of the elements then held singly, those that do not stay join the histogram.
func (l *line) extend(state, placed int, stepSets []int, stays []bool) {
	words := l.this.state(state)
	counts, singles, histogram := words[:l.counted], words[l.counted:l.counted+len(stepSets)], words[l.counted+len(stepSets):]
	group := 0
	l.arrive = func(settled int, c coef) {
		l.held[len(stepSets)] = uint32(settled)
		first := append(l.words[:0], counts...)
		if l.counted > 0 {
			first[group]++
		}
		l.joining = l.joining[:0]
		for i, word := range l.held {
			switch class := int(int32(word)); {
			case class >= 0 && l.lack[class] >= l.n-placed:
				return
			case stays[i]:
				first = append(first, word)
			case class >= 0 && l.Classes[class].SettleWeight == plan.Zero:
				return
			case class >= 0:
				l.joining, c = append(l.joining, l.Classes[class].Settled), l.factors.power(c, l.Classes[class].SettleWeight, 1)
			}
		}
		for _, class := range l.joining {
			l.add(class, 1)
		}
		next, ok := l.number(l.next, first, l.n-placed-1)
		if ok {
			l.moves = append(l.moves, plan.Move{Dst: next, Src: int32(state), Coef: l.factors.close(c)})
		}
		for _, class := range l.joining {
			l.add(class, -1)
		}
	}
	l.load(histogram)
	l.held = append(append(l.held[:0], singles...), 0)
	for _, start := range l.Starts {
		group = start.Group
		if !l.allows(group, placed, counts) {
			continue
		}
		for i, class := range singles {
			l.meet(start.Class, stepSets[i], int(int32(class)), 1, i)
		}
		for _, word := range histogram {
			class, count := entry(word)
			l.meet(start.Class, 0, class, count, -1)
		}
		l.explore(start.Class, l.factors.power(unit, start.Weight, 1))
	}
}
