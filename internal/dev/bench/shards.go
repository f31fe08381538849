package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
)

// longRun returns a command of over a minute of CPU time.
func (b *bench) longRun() (job command, name string) {
	const seconds, start = 72.0, 1000
	sentence := generated("kreg5")
	// The time grows as n³.
	n := 2 * int(start*math.Cbrt(seconds/b.at(sentence, start).once().cpu)/2)
	return slices.Clip(b.at(sentence, n)), fmt.Sprint("5-regular, n=", n)
}

func (b *bench) folder(name string, round int) string {
	return filepath.Join(b.dir, fmt.Sprint(name, round))
}

// checkpoints runs each way twice, in turn, since a machine's speed drifts.
func (b *bench) checkpoints() {
	job, name := b.longRun()
	plain, saved := math.Inf(1), math.Inf(1)
	for round := range 2 {
		without, with := job.once(), append(job, "-checkpoint", b.folder("checkpoint", round)).once()
		with.agree("with a checkpoint", without)
		plain, saved = min(plain, without.wall), min(saved, with.wall)
	}
	heading(name, "measured")
	row("one run", duration(plain))
	row("with a checkpoint", fmt.Sprintf("%+.1f%%", 100*(saved/plain-1)))
}

// shards gives each shard the better of two rounds, as the slowest of many short runs is mostly noise.
func (b *bench) shards() {
	const shards = 64
	job, name := b.longRun()
	plain := job.once()
	times, products, merging := slices.Repeat([]float64{math.Inf(1)}, shards), make([]float64, shards), 0.0
	for round := range 2 {
		for i := range shards {
			m := append(job, "-v", "-shard", fmt.Sprintf("%d/%d", i, shards), "-checkpoint", b.folder("shards", round)).once()
			times[i], products[i] = min(times[i], m.cpu), m.productRate()*m.cpu
		}
		merged := append(job, "-merge", "-checkpoint", b.folder("shards", round)).once()
		merged.agree("merged", plain)
		merging = merged.cpu
	}
	heading(name, "measured")
	row("CPU time of one run", duration(plain.cpu))
	row(fmt.Sprint("CPU time of ", shards, " shards and the merge"), ratio((total(times)+merging)/plain.cpu)+" one run")
	row("CPU time of the slowest shard", ratio(slices.Max(times)*shards/total(times))+" the mean")
	row("products of the busiest shard", ratio(slices.Max(products)*shards/total(products))+" the mean")
}

func total(values []float64) float64 {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	return sum
}
