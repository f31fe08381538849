package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/c2gen/c2gen/internal/dev/course"
)

// course compares c2gen run, compiling included, with a plain dynamic program. Both print their value.
// The variable PROBLEMS, a regular expression, chooses some by name.
func (b *bench) course() {
	const patience = 20 * time.Second
	file, chosen := filepath.Join(b.dir, "problem.c2"), regexp.MustCompile(os.Getenv("PROBLEMS"))
	heading("problem", "n", "plain program", "c2gen", "ratio", "c2gen's CPU time")
	for _, p := range course.Problems {
		if !chosen.MatchString(p.Name) {
			continue
		}
		start := time.Now()
		plain := measurement{output: p.Plain(p.Large).String() + "\n"}
		plain.wall = time.Since(start).Seconds()
		must(os.WriteFile(file, []byte(p.Text(p.Large)), 0o666))
		m, err := b.runUncached(file, p.Large, "2G", patience)
		if err != nil {
			row(p.Name, fmt.Sprint(p.Large), duration(plain.wall), "refused, or over "+patience.String(), none, none)
			continue
		}
		m.agree(p.Name, plain)
		row(p.Name, fmt.Sprint(p.Large), duration(plain.wall), duration(m.wall), ratio(plain.wall/m.wall), duration(m.cpu))
	}
}
