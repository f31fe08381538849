package kernel

import (
	"sync"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/human"
)

// A Room is the memory left for what grows as a job is planned and prepared:
// size vectors, and states. It is safe from many goroutines.
type Room struct {
	Threads int // that a search may use; 0 means 1

	limit int64
	mutex sync.Mutex
	left  float64
	owner *Room // if set, it has the bytes, and left is minus what was taken from it
}

// NewRoom returns what a limit leaves beside the bytes that are spoken for.
func NewRoom(limit int64, taken float64) *Room {
	return &Room{limit: limit, left: float64(limit) - taken}
}

// Tenant returns a room that takes its bytes from r, and can give them all back.
func (r *Room) Tenant() *Room { return &Room{Threads: r.Threads, limit: r.limit, owner: r} }

// Leave gives back all that a tenant has taken.
func (r *Room) Leave() { r.Take(r.left) }

// Take reserves bytes if they are left, or gives them back if they are negative.
func (r *Room) Take(bytes float64) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	fits := r.owner == nil && bytes <= max(r.left, 0) || r.owner != nil && r.owner.Take(bytes)
	if !fits {
		return false
	}
	r.left -= bytes
	return true
}

// Fits reports whether that many bytes are left.
func (r *Room) Fits(bytes float64) bool { return r.Take(bytes) && r.Take(-bytes) }

// MoreMemory is the remedy of every refusal for memory.
const MoreMemory = "try a smaller n, or raise the limit with -memory"

// Refuse aborts, given what needs how much, as in "the states need more".
func (r *Room) Refuse(need string) {
	Refuse(plan.MemoryLimit, MoreMemory, "%s than the %s of memory allowed", need, human.Bytes(r.limit))
}
