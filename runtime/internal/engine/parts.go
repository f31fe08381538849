package engine

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// A commons is the memory in which units search for the states of their own parts.
type commons struct {
	room    *kernel.Room
	turns   sync.RWMutex
	crowded atomic.Bool // the parts did not fit side by side, so they run one at a time
}

// searchesApart reports whether each unit searches for its own states, and frees them as it ends.
func (b *batch) searchesApart() bool { return b.Searches() && b.Split.Rule == plan.ByLastLook }

// searchBudget returns the budget of a search that is meant to reach its end.
func searchBudget(ctx context.Context) kernel.Budget {
	products, ok := plan.Budget(ctx)
	if !ok {
		return kernel.Unlimited
	}
	return kernel.Budget{Steps: products * plan.Today.Prices.Product / plan.Today.Prices.Search, Bytes: math.Inf(1)}
}

// search finds the states of a task.
func search(ctx context.Context, task kernel.Searcher, room *kernel.Room) {
	found := task.Search(ctx, searchBudget(ctx), room) && task.Search(ctx, kernel.Unlimited, room)
	if !found {
		kernel.Must(plan.OverBudget())
	}
}

// runApart computes a unit that searches for its own states. Only one that does not fit even alone is refused.
func (j *Job) runApart(ctx context.Context, b *batch, first, end, part int) (result []byte) {
	c := &j.commons
	attempt := func(turn sync.Locker, mayYield bool) error {
		turn.Lock()
		defer turn.Unlock()
		if mayYield && c.crowded.Load() {
			return errCrowded
		}
		return kernel.Catch(func() {
			room := c.room.Tenant()
			defer room.Leave()
			if !mayYield {
				room.Threads = j.Request.Threads
			}
			task := b.Task.(kernel.Divider).Part(b.Split, part)
			search(ctx, task, room)
			result = j.runLanes(ctx, b, task, first, end, part, b.takeLanes(task.Cost(), end-first, room))
		})
	}
	err := attempt(c.turns.RLocker(), true)
	if refusal := plan.AsRefusal(err); err == errCrowded || refusal != nil && refusal.Limit == plan.MemoryLimit {
		c.crowded.Store(true)
		err = attempt(&c.turns, false)
	}
	kernel.Must(err)
	return result
}

var errCrowded = errors.New("the parts run one at a time")

// takeLanes takes the registers of as many lanes as the room has space for, and returns their number.
func (b *batch) takeLanes(cost kernel.Cost, wanted int, room *kernel.Room) int {
	least, most := b.laneLimits(cost)
	for lanes := min(most, (wanted+least-1)/least*least); lanes > 0; lanes -= least {
		if room.Take(mustFit.register * b.numberBytes() * cost.Registers * float64(lanes)) {
			return lanes
		}
	}
	room.Refuse("the states of the residual kernel need more")
	return 0
}
