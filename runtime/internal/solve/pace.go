package solve

import (
	"context"
	"math"
	"time"

	"github.com/c2gen/c2gen/runtime/internal/modular"
)

// measurePace times an inner loop on an arithmetic path for a few milliseconds,
// and returns that as a multiple of the reference core's time.
func measurePace(path modular.Path) float64 {
	const lanes, terms, calls, rounds, reference = 32, 100, 40, 10, 0.25e-9
	primes, err := modular.Primes(context.Background(), 1, nil, 0, lanes-1)
	if err != nil {
		return 1
	}
	f, best := modular.NewField(path, primes), math.Inf(1)
	v := f.Alloc(terms + 2)
	for range rounds {
		start := time.Now()
		for range calls {
			f.Horner(v, v.At(1), v.At(2), v.At(terms+1), terms)
		}
		best = min(best, time.Since(start).Seconds())
	}
	return best / (2 * lanes * terms * calls) / reference
}
