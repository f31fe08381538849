package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// A trial is a sentence of the corpus with some of its sizes.
type trial struct {
	sentence string
	sizes    []string
}

func readTable(name string) [][]string {
	data, err := os.ReadFile(filepath.Join(shared, "corpus", name))
	must(err)
	var rows [][]string
	for line := range strings.Lines(string(data)) {
		rows = append(rows, strings.Fields(line))
	}
	return rows
}

// trials lists every size of the paper's and the peer's cases, and the largest of each OEIS case.
func trials() []trial {
	var all []trial
	add := func(sentence, n string) {
		sentence = filepath.Join(shared, "corpus", sentence)
		i := slices.IndexFunc(all, func(t trial) bool { return t.sentence == sentence })
		if i < 0 {
			i, all = len(all), append(all, trial{sentence: sentence})
		}
		if !slices.Contains(all[i].sizes, n) {
			all[i].sizes = append(all[i].sizes, n)
		}
	}
	for _, row := range append(readTable("paper/values.tsv")[1:], readTable("paper/smokers.tsv")[1:]...) {
		add("paper/"+row[0]+" -D "+row[1], row[2])
	}
	for _, row := range readTable("peer/expected.tsv")[1:] {
		add("peer/"+row[0], row[1])
	}
	files, err := filepath.Glob(shared + "/corpus/oeis/*.txt")
	must(err)
	for _, file := range files {
		rows := readTable("oeis/" + filepath.Base(file))
		add("oeis/"+strings.TrimSuffix(filepath.Base(file), ".txt")+".c2", rows[len(rows)-1][0])
	}
	return all
}

// planner compares auto with each forced kernel over the corpus.
func (b *bench) planner() {
	const allowance = 0.010 // seconds
	if !present("corpus") {
		fmt.Println("Left out: the corpus is not beside this checkout.")
		return
	}
	cases, over, worst, worstCase := 0, 0, 0.0, ""
	for _, t := range trials() {
		for _, n := range t.sizes {
			auto := b.at(t.sentence, n).best()
			if cases++; auto.wall <= allowance {
				continue
			}
			for _, kernel := range []string{"cells", "residual", "moments"} {
				program, err := b.tryProgram(t.sentence + " --kernel " + kernel)
				if err != nil {
					continue // the kernel does not serve the sentence
				}
				ctx, cancel := context.WithTimeout(context.Background(), time.Duration(auto.wall*float64(time.Second)))
				_, err = command{program, "-n", n}.try(ctx)
				if cancel(); err != nil {
					continue // it is no quicker
				}
				forced := command{program, "-n", n}.best()
				forced.agree(t.sentence, auto)
				label := fmt.Sprintf("%s, n=%s: auto %s, %s %s", filepath.Base(t.sentence), n, duration(auto.wall), kernel, duration(forced.wall))
				slower := (auto.wall - allowance) / forced.wall
				if slower > 2 {
					over++
					fmt.Println("-", label)
				}
				if slower > worst {
					worst, worstCase = slower, label
				}
			}
		}
	}
	fmt.Printf("In %d of %d cases auto takes over twice the time of a forced kernel, plus 10 ms. The worst is %s (%s).\n", over, cases, ratio(worst), worstCase)
}
