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
	threads, memory := max(f.Threads, 1), f.Resident+processBytes
	const slower, larger = 4, 2 // than a guess
	var text []byte
	if s.json {
		finite := func(x float64) float64 { return min(x, 1e300) }
		text = fmt.Appendf(text, `{"seconds":%.3g,"cpu_seconds":%.3g,"threads":%d,"memory":%d,"units":%d`,
			finite(f.Wall), finite(f.Seconds), threads, memory, f.Units)
		if f.Digits > 0 {
			text = fmt.Appendf(text, `,"digits":%.0f`, math.Ceil(finite(f.Digits)))
		}
		if f.Guessed {
			text = fmt.Appendf(text, `,"seconds_range":[%.3g,%.3g],"memory_range":[%d,%d]`,
				finite(f.Wall/slower), finite(f.Wall*slower), memory/larger, memory*larger)
		}
		text = append(text, "}\n"...)
	} else {
		digits, times, amounts := "unknown", "", ""
		if f.Guessed {
			times = fmt.Sprintf(" (a guess: %s to %s)", human.Duration(f.Wall/slower), human.Duration(f.Wall*slower))
			amounts = fmt.Sprintf(" (a guess: %s to %s)", human.Bytes(memory/larger), human.Bytes(memory*larger))
		}
		if f.Digits > 0 {
			digits = "about " + human.Rough(math.Ceil(f.Digits))
		}
		text = fmt.Appendf(text, "time    about %s on %s%s\ncpu     about %s\nmemory  about %s%s\ndigits  %s\nunits   %d\n",
			human.Duration(f.Wall), human.Count(threads, "thread"), times, human.Duration(f.Seconds), human.Bytes(memory), amounts, digits, f.Units)
	}
	err = s.screen.print(text)
	if err != nil {
		return err
	}
	refusal := s.run.Refusal(s.request.From, s.request.To, f)
	if refusal != nil {
		s.screen.say("this run would be refused: %v", refusal)
	}
	return nil
}
