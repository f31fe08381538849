package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

const smokers = `Friends(person, person)
Smokes(person)
Cancer(person)
1.5 Smokes(x) => Cancer(x)
1.1 Friends(x, y) => (Smokes(x) <=> Smokes(y))
0.6 Smokes(x)
`

// evidence times c2gen run, compiling included, on friends and smokers with a database: the value alone, and with all marginals.
func (b *bench) evidence() {
	heading("friendships", "people", "value", "with all marginals", "ratio", "memory")
	for _, c := range []struct {
		name   string
		people int
		facts  string
		open   string
	}{
		{"a ring", 1000, grid(1, 1000) + friends(999, 0), "Smokes"},
		{"a 6 × 50 grid", 300, grid(6, 50), "Smokes"},
		{"a tree with 100 triangles", 10_000, tree(10_000), "Smokes"},
		{"a tree with 1,000 triangles", 100_000, tree(100_000), "Smokes"},
		{"open, with a known path of 30", 1000, grid(1, 30), "Smokes,Friends"},
	} {
		run := b.uncachedRun(
			b.save("smokers.mln", smokers),
			"--evidence", b.save("people.db", c.facts+"Smokes(P0)\n"), "--open", c.open, "-size", fmt.Sprint("person=", c.people),
		)
		m := inTurnBy(firstLine, run, append(run[:len(run):len(run)], "--marginals", c.open+",Cancer"))
		row(c.name, fmt.Sprint(c.people), duration(m[0].wall), duration(m[1].wall), ratio(m[1].wall/m[0].wall), m[1].memory())
	}
	fmt.Println()
	heading("0/1 matrices, 3 ones a row and 2 a column", "time", "memory")
	file := b.save("margins.c2", "domain row = 100\ndomain column = 150\npredicate One(row, column)\n"+
		"forall x: exists=3 y: One(x, y)\nforall y: exists=2 x: One(x, y)\n")
	m := b.uncachedRun(file).best()
	row("100 × 150", duration(m.wall), m.memory())
}

func (b *bench) save(name, text string) string {
	path := filepath.Join(b.dir, name)
	must(os.WriteFile(path, []byte(text), 0o666))
	return path
}

func firstLine(output string) string {
	line, _, _ := strings.Cut(output, "\n")
	return line
}

func friends(a, b int) string {
	return fmt.Sprintf("Friends(P%d, P%d)\nFriends(P%[2]d, P%[1]d)\n", a, b)
}

func grid(rows, columns int) string {
	var facts strings.Builder
	for i := range rows * columns {
		if i%rows > 0 {
			facts.WriteString(friends(i-1, i))
		}
		if i >= rows {
			facts.WriteString(friends(i-rows, i))
		}
	}
	return facts.String()
}

// tree joins each person to an earlier one, and each hundredth also to that one's parent. A third smoke.
func tree(people int) string {
	var facts strings.Builder
	random, parents := rand.New(rand.NewPCG(1, 2)), make([]int, people)
	for i := 1; i < people; i++ {
		parents[i] = random.IntN(i)
		if i%100 == 99 {
			parents[i] = 1 + random.IntN(i-1)
			facts.WriteString(friends(parents[parents[i]], i))
		}
		facts.WriteString(friends(parents[i], i))
		if i%3 == 0 {
			fmt.Fprintf(&facts, "Smokes(P%d)\n", i)
		}
	}
	return facts.String()
}
