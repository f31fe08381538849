package ground

import (
	"context"
	"errors"
	"fmt"
)

// ErrTooLarge is wrapped by the error of a count that is beyond grounding.
var ErrTooLarge = errors.New("too large to count by grounding")

const (
	// memoryLimit bounds the estimate of live data, in bytes. With garbage
	// the process may take about three times as much.
	memoryLimit = 1 << 30
	maxElements = 1<<elementBits - 1
	// maxExponent keeps e^x well inside the range of big.Float.
	maxExponent = 100_000_000
	// maxFreeBits bounds the factor for atoms that no formula mentions.
	maxFreeBits = 1 << 24

	entryBytes = 64 // a small entry of a map
)

// A budget tracks the memory in use and the context. Its error is sticky: once
// it is set, loops stop early and whatever they return is thrown away.
type budget struct {
	ctx              context.Context
	limit, used      int
	calls, mostCalls int64 // 0 is no limit
	err              error
}

// spend records the use of some memory and reports whether work may go on.
func (b *budget) spend(bytes int) bool {
	b.used += bytes
	if b.used > b.limit {
		b.refuse("it needs over %d MiB of memory", b.limit>>20)
	}
	b.calls++
	if b.calls%256 == 0 && b.err == nil {
		b.err = b.ctx.Err()
	}
	if b.calls == b.mostCalls {
		b.refuse("it takes over %d steps", b.mostCalls)
	}
	return b.err == nil
}

func (b *budget) refuse(format string, args ...any) {
	if b.err == nil {
		b.err = fmt.Errorf("%w: %s", ErrTooLarge, fmt.Sprintf(format, args...))
	}
}
