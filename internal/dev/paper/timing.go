package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

const (
	// A run shorter than briefRun is noisy, so the best of briefRuns counts.
	briefRun  = 100 * time.Millisecond
	briefRuns = 3

	noLimit = time.Duration(math.MaxInt64)

	// memoryRefusal is in the message of a program that declines a size.
	memoryRefusal = "of memory, and the limit is"
)

var errOutOfReach = errors.New("out of time or memory")

// A timing is the wall time of a whole process, and what it printed.
type timing struct {
	n      int
	wall   time.Duration
	result [sha256.Size]byte // a digest, since a distribution can run to megabytes
}

func (l lab) bestTiming(ctx context.Context, n int, limit time.Duration) (timing, error) {
	best, err := l.timeOnce(ctx, n, limit)
	if err != nil {
		return timing{}, err
	}
	for run := 1; run < briefRuns && best.wall < briefRun; run++ {
		again, err := l.timeOnce(ctx, n, noLimit)
		if err != nil {
			return timing{}, err
		}
		if again.result != best.result {
			return timing{}, fmt.Errorf("two runs disagree at n = %d", n)
		}
		best.wall = min(best.wall, again.wall)
	}
	return best, nil
}

func (l lab) timeOnce(ctx context.Context, n int, limit time.Duration) (timing, error) {
	limited, cancel := context.WithTimeoutCause(ctx, limit, errOutOfReach)
	defer cancel()
	start := time.Now()
	output, err := l.count(limited, n)
	wall := time.Since(start)
	switch {
	case limited.Err() != nil:
		return timing{}, context.Cause(limited)
	case err != nil && strings.Contains(err.Error(), memoryRefusal):
		return timing{}, fmt.Errorf("%w: %w", errOutOfReach, err)
	case err != nil:
		return timing{}, err
	}
	return timing{n, wall, sha256.Sum256(output)}, nil
}
