package command

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// processBytes is about what a process holds before any work.
const processBytes = 6 << 20

// withinMemory runs the session. The work accounts for what it holds; should it
// be wrong, the session ends before the process is a tenth and 30 MB past the limit.
func (s *session) withinMemory(resident func() int64) error {
	limit := s.request.Memory
	// Left alone, the collector lets the heap grow to twice what is in use.
	inherited := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(inherited, limit+2*processBytes))
	defer debug.SetMemoryLimit(inherited)

	ended, watch := make(chan error, 1), time.NewTicker(4*time.Millisecond)
	defer watch.Stop()
	go func() { ended <- s.interruptibly() }()
	for {
		select {
		case err := <-ended:
			return err
		case <-watch.C:
			if resident() > limit+limit/14+22<<20 {
				return fmt.Errorf("%s needs more than the %s of memory allowed; %s",
					human.Sizes(s.request.From, s.request.To), human.Bytes(limit), kernel.MoreMemory)
			}
		}
	}
}
