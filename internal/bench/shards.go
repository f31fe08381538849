package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
)

// shards measures what checkpoints and shards add to a run of over a minute of CPU time.
func (b *bench) shards() {
	const shards, least = 64, 60.0
	sentence, n := generated("kreg5"), 1000
	// The time grows as n³.
	n = 2 * int(float64(n)*math.Cbrt(1.2*least/b.at(sentence, n).once().cpu)/2)
	folder := func(name string) string { return filepath.Join(b.dir, name) }
	// Each kind of run comes twice, in turn, since a machine's speed drifts.
	plain, saved := measurement{wall: math.Inf(1)}, measurement{wall: math.Inf(1)}
	quicker := func(best *measurement, m measurement) {
		if m.wall < best.wall {
			*best = m
		}
	}
	for i := range 2 {
		quicker(&plain, b.at(sentence, n).once())
		quicker(&saved, b.at(sentence, n, "-checkpoint", folder(fmt.Sprint("checkpoint", i))).once())
	}
	saved.agree("with a checkpoint", plain)
	var times []float64
	total := 0.0
	for i := range shards {
		m := b.at(sentence, n, "-shard", fmt.Sprintf("%d/%d", i, shards), "-checkpoint", folder("shards")).once()
		times, total = append(times, m.cpu), total+m.cpu
	}
	merged := b.at(sentence, n, "-merge", "-checkpoint", folder("shards")).once()
	merged.agree("merged", plain)
	heading(fmt.Sprint("5-regular, n=", n), "measured")
	row("one run", fmt.Sprintf("%s, with %s of CPU time", duration(plain.wall), duration(plain.cpu)))
	row("with a checkpoint", fmt.Sprintf("%+.1f%%", 100*(saved.wall/plain.wall-1)))
	row(fmt.Sprint("CPU time of ", shards, " shards and the merge"), ratio((total+merged.cpu)/plain.cpu)+" one run")
	row("the slowest shard", ratio(slices.Max(times)*shards/total)+" the mean")
}
