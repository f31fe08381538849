package command

import (
	"context"
	"fmt"
	"math"

	"github.com/c2gen/c2gen/runtime/internal/human"
)

// printEstimate prints the forecast even of a run that would be refused.
func (s *session) printEstimate(ctx context.Context) error {
	f, err := s.run.Estimate(ctx, max(s.shards, 1))
	if err != nil {
		return err
	}
	threads := max(f.Threads, 1)
	var text []byte
	if s.json {
		finite := func(x float64) float64 { return min(x, 1e300) }
		text = fmt.Appendf(text, `{"seconds":%.3g,"cpu_seconds":%.3g,"threads":%d,"memory":%d,"units":%d`,
			finite(f.Wall), finite(f.Seconds), threads, f.Memory, f.Units)
		if f.Digits > 0 {
			text = fmt.Appendf(text, `,"digits":%.0f`, math.Ceil(finite(f.Digits)))
		}
		text = append(text, "}\n"...)
	} else {
		digits := "unknown"
		if f.Digits > 0 {
			digits = "about " + human.Rough(math.Ceil(f.Digits))
		}
		text = fmt.Appendf(text, "time    about %s on %s\ncpu     about %s\nmemory  about %s\ndigits  %s\nunits   %d\n",
			human.Duration(f.Wall), human.Count(threads, "thread"), human.Duration(f.Seconds), human.Bytes(f.Memory), digits, f.Units)
	}
	if err := s.screen.print(text); err != nil {
		return err
	}
	if refusal := s.run.Refusal(s.request.From, s.request.To, f); refusal != nil {
		s.screen.say("this run would be refused: %v", refusal)
	}
	return nil
}
