package solve

import (
	"fmt"
	"math"
	"os"

	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/machine"
	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// Limits on a request.
const (
	MaxThreads = 4096
	MaxDigits  = 1_000_000
)

// Complete checks a request, chooses its arithmetic path, and fills in the
// threads and the memory where they are 0.
func Complete(r engine.Request) (_ engine.Request, err error) {
	switch {
	case r.From < 0 || r.To < 0:
		return r, fmt.Errorf("n must be 0 or more, not %d", min(r.From, r.To))
	case r.To < r.From:
		return r, fmt.Errorf("the range %d..%d is empty; put the smaller size first", r.From, r.To)
	case r.Threads < 0 || r.Threads > MaxThreads:
		return r, fmt.Errorf("the number of threads must be from 1 to %d, not %d", MaxThreads, r.Threads)
	case r.Digits < 0 || r.Digits > MaxDigits:
		return r, fmt.Errorf("the number of digits must be from 1 to %d, not %d", MaxDigits, r.Digits)
	case r.Memory < 0:
		return r, fmt.Errorf("the memory limit must be above 0, not %d", r.Memory)
	}
	if r.Threads == 0 {
		r.Threads = machine.Threads()
	}
	if r.Memory == 0 {
		r.Memory = machine.Memory()
	}
	r.Memory = min(r.Memory, math.MaxInt)
	r.Path, err = modular.ChoosePath(os.Getenv("C2GEN_SIMD"))
	return r, err
}
