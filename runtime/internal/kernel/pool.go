package kernel

import "github.com/c2gen/c2gen/internal/plan"

// A Pool is size vectors of one n whose values are only wanted added up.
type Pool struct {
	Vectors     [][]int
	Observables []int
}

// NoObservable stands for the table's own value.
const NoObservable = -1

// observers is like kernels.
var observers = map[string]func(*plan.Method, []Pool) Task{}

// NewObserver returns the task of a method that has observables and does not prune. It gives those of each pool in turn.
func NewObserver(m *plan.Method, pools []Pool) Task { return observers[m.Kernel()](m, pools) }

func sortSize(m *plan.Method, sizes []int, sort int) (size int) {
	for g, group := range m.Groups {
		if group.Sort == sort {
			size += sizes[g]
		}
	}
	return size
}

// waysToPick counts the choices of an observable's elements.
func waysToPick(m *plan.Method, o plan.Observable, sizes []int) int64 {
	ways := int64(1)
	for e, element := range o.Elements {
		size := sortSize(m, sizes, element.Sort)
		if e == 1 && element.Sort == o.Elements[0].Sort {
			size--
		}
		ways *= int64(max(size, 1))
	}
	return ways
}
