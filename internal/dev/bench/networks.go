package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/c2gen/c2gen/internal/dev/random"
)

// networks times c2gen run, compiling included, on seeded random Markov logic networks with a query.
func (b *bench) networks() {
	const count, patience = 50, 10 * time.Second
	file := filepath.Join(b.dir, "network.c2")
	heading("n", fmt.Sprintf("of %d, within %v and 500 MB", count, patience), "median", "45th", "the others' seeds")
	for _, n := range []int{30, 100, 1000} {
		var times []float64
		var late []string
		for seed := range count {
			must(os.WriteFile(file, []byte(random.Network(seed)), 0o666))
			ctx, cancel := context.WithTimeout(context.Background(), patience)
			m, err := command{"C2GEN_CACHE=" + os.DevNull, b.c2gen, "run", file, "-n", fmt.Sprint(n), "-memory", "500M"}.try(ctx)
			cancel()
			if err == nil {
				times = append(times, m.wall)
			} else {
				late = append(late, fmt.Sprint(seed))
			}
		}
		slices.Sort(times)
		ranked := func(rank int) string {
			if rank > len(times) {
				return none
			}
			return duration(times[rank-1])
		}
		row(fmt.Sprint(n), fmt.Sprint(len(times)), ranked(count/2), ranked(count*9/10), strings.Join(late, " "))
	}
}
