package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A lattice numbers the vectors of sizes by kind that fit the sizes of the groups, in lexicographic order. A series is an array over it.
type lattice struct {
	groups  []int         // of each kind
	most    []int         // of each group
	strides []int64       // of the kinds in a key; that of the last is 0
	rows    map[int64]int // by key, the index of the vector that has none of the last kind
	vectors [][]int
}

func newLattice(groups, most []int) *lattice {
	const mostSizes, mostKeys = 1 << 22, 1 << 40
	mostVectors := mostSizes / max(len(groups), 2) // each is held as its sizes, here and by the inner kernel
	l, keys := &lattice{groups: groups, most: most, strides: make([]int64, len(groups))}, int64(1)
	for kind := len(groups) - 2; kind >= 0 && keys <= mostKeys; kind-- {
		l.strides[kind], keys = keys, keys*int64(most[groups[kind]]+1)
	}
	if keys > mostKeys || l.count(1) > float64(mostVectors) {
		Refuse(plan.SizeLimit, "try a smaller n, or fewer constants that differ",
			"a graph property needs a term for each way to share up to n vertices among their kinds, here %d, and the limit is %d terms", len(groups), mostVectors)
	}
	l.rows = map[int64]int{}
	shareOut(groups, slices.Clone(most), func(k []int) {
		if len(k) > 0 && k[len(k)-1] == 0 {
			l.rows[l.key(k)] = len(l.vectors)
		}
		l.vectors = append(l.vectors, slices.Clone(k))
	})
	return l
}

// shareOut visits the vectors that fit in what is left of each group, which it keeps up to date.
func shareOut(groups, left []int, visit func(k []int)) {
	var choose func(k []int)
	choose = func(k []int) {
		if len(k) == len(groups) {
			visit(k)
			return
		}
		group := groups[len(k)]
		whole := left[group]
		for size := range whole + 1 {
			left[group] = whole - size
			choose(append(k, size))
		}
		left[group] = whole
	}
	choose(make([]int, 0, len(groups)))
}

// count returns the number of lists of so many vectors whose sum is in the lattice.
func (l *lattice) count(vectors int) float64 {
	kinds, count := make([]int, len(l.most)), 1.0
	for _, group := range l.groups {
		kinds[group] += vectors
	}
	for group, most := range l.most {
		count *= spread(most, kinds[group])
	}
	return count
}

func (l *lattice) key(k []int) (key int64) {
	for kind, stride := range l.strides {
		key += int64(k[kind]) * stride
	}
	return key
}

func (l *lattice) index(k []int) int {
	if len(l.groups) == 0 {
		return 0
	}
	return l.rows[l.key(k)] + k[len(l.groups)-1]
}

// before returns the index of a vector with one fewer of a kind.
func (l *lattice) before(k []int, kind int) int {
	k = slices.Clone(k)
	k[kind]--
	return l.index(k)
}

// push adds first · Π ratios[i]^m_i · series[m] to dst[k + m], for each m other than 0. Ratios of nil are all 1.
func (l *lattice) push(env *Env, dst plan.Vec, k []int, first plan.Vec, ratios []plan.Vec, series plan.Vec) {
	last, left, from := len(k)-1, slices.Clone(l.most), l.key(k)
	for kind, size := range k {
		left[l.groups[kind]] -= size
	}
	factors := env.Alloc(len(k) + 1)
	defer env.Free(factors)
	var choose func(kind int, key int64, factor plan.Vec)
	choose = func(kind int, key int64, factor plan.Vec) {
		own, group := factors.At(kind), l.groups[kind]
		whole := left[group]
		env.Copy(own, factor)
		for size := 0; kind < last && size <= whole; size++ {
			left[group] = whole - size
			choose(kind+1, key+int64(size)*l.strides[kind], own)
			if ratios != nil {
				env.Mul(own, own, ratios[kind])
			}
		}
		left[group] = whole
		if kind < last {
			return
		}
		env.Tick(whole)
		into, terms := dst.At(l.rows[from+key]+k[last]), series.At(l.rows[key])
		for size := range whole + 1 {
			if size > 0 || key > 0 {
				env.MulAdd(into.At(size), own, terms.At(size), into.At(size))
			}
			if ratios != nil {
				env.Mul(own, own, ratios[last])
			}
		}
	}
	if last >= 0 {
		choose(0, 0, first)
	}
}

// convolve adds Σ a[m] · b[k − m] to dst.
func (l *lattice) convolve(env *Env, dst, a, b plan.Vec, k []int) {
	last, whole, row := len(k)-1, l.key(k), env.Alloc(1)
	defer env.Free(row)
	var choose func(kind int, key int64)
	choose = func(kind int, key int64) {
		if kind == last {
			env.Tick(k[last])
			env.Horner(row, env.Weight(plan.One), a.At(l.rows[key]), b.At(l.rows[whole-key]+k[last]), k[last]+1)
			env.Add(dst, dst, row)
			return
		}
		for size := range k[kind] + 1 {
			choose(kind+1, key+int64(size)*l.strides[kind])
		}
	}
	choose(0, 0)
}
