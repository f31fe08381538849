package command

import (
	"cmp"
	"context"
	"fmt"

	"github.com/c2gen/c2gen/runtime/internal/human"
)

func (s *session) printMissing(ctx context.Context) error {
	gap, err := s.run.Missing(ctx, s.shards)
	if err != nil {
		return err
	}
	var text []byte
	for _, shard := range gap.Shards {
		text = fmt.Appendln(text, shard)
	}
	return s.screen.print(text)
}

func (s *session) printMerged(ctx context.Context) error {
	shards := cmp.Or(s.shards, s.folder.Shards())
	results, gap, err := s.run.Merge(ctx, max(shards, 1))
	if err != nil {
		return err
	}
	if gap.Units == 0 {
		return s.emit(results)
	}
	lack := fmt.Sprintf("%s lacks %s for %s", s.checkpoint, human.Count(gap.Units, "unit"), human.Sizes(s.request.From, s.request.To))
	if shards == 0 {
		return fmt.Errorf("%s, and no shard has saved work there; run the shards first, or leave out -merge", lack)
	}
	return fmt.Errorf("%s; run these shards of %d again, with the same -n and -digits: %s", lack, shards, human.List(gap.Shards))
}
