package main

import (
	"embed"
	"fmt"
	"strings"
)

// A study is a set of experiments.
type study struct {
	tabulated []problem // the rows of the valid-cell table
	networks  []problem // the panels of the smokers figure
	figures   []figure
	methods   []method
}

// A figure has a panel of run-time curves for each of its problems.
type figure struct {
	name     string
	problems []problem
	alone    map[string]problem // panels that are also drawn by themselves, by file name
}

// A method is a way to compile a problem.
type method struct {
	name  string
	flags []string
}

var (
	// Merging would turn the classic encoding's cells into the canonical ones,
	// and so hide the very difference that the paper measures.
	classic   = method{"classic", []string{"--encoding", "classic", "--kernel", "cells", "--without", "merge,cliques"}}
	canonical = method{"canonical", []string{"--encoding", "canonical", "--kernel", "cells"}}
	auto      = method{"auto", nil}
)

var paper = study{
	tabulated: []problem{
		regular(3), regular(4), regular(5),
		coloured(3, 2), coloured(4, 2), coloured(5, 2),
		coloured(3, 3), coloured(4, 3), coloured(5, 3),
		coloured(3, 4), coloured(4, 4), coloured(5, 4),
		digraphs(2), digraphs(3), digraphs(4), digraphs(5),
		barabasiAlbert(3),
	},
	networks: []problem{smokersOnRegular(3), smokersOnBarabasiAlbert(3)},
	figures: []figure{
		{
			name:     "regular",
			problems: []problem{regular(3), regular(4), regular(5)},
			alone:    map[string]problem{"headline": regular(4)},
		},
		{name: "coloured", problems: []problem{coloured(3, 2), coloured(3, 3), coloured(3, 4)}},
		{name: "digraphs", problems: []problem{digraphs(2), digraphs(3)}},
		{name: "barabasi-albert", problems: []problem{barabasiAlbert(3), smokersOnBarabasiAlbert(3)}},
	},
	methods: []method{classic, canonical, auto},
}

// A problem is a sentence, and the sizes at which it has models: first,
// first+step and so on. At other sizes, methods would agree on a mere 0.
type problem struct {
	title       string
	source      string
	k           int
	first, step int
}

// next is the size to time after n. It depends on no measurement, so that all
// methods meet the same sizes.
func (p problem) next(n int) int {
	return n + p.step*max(1, n/(4*p.step))
}

//go:embed sentences
var sentences embed.FS

func sentence(name string) string {
	text, err := sentences.ReadFile("sentences/" + name + ".c2")
	if err != nil {
		panic(err)
	}
	return string(text)
}

func regular(k int) problem {
	// Degrees add up to an even number, so an odd k needs an even n.
	return problem{fmt.Sprintf("%d-regular graphs", k), sentence("regular"), k, k + 1, 1 + k%2}
}

func coloured(k, colours int) problem {
	p := regular(k)
	p.title = fmt.Sprintf("%d-regular %d-coloured graphs", k, colours)
	p.first, p.step = 2*k, 2
	var atoms []string
	for c := 1; c <= colours; c++ {
		atoms = append(atoms, fmt.Sprintf("Colour%d(u)", c))
		p.source += fmt.Sprintf("forall u, v: Edge(u, v) & Colour%d(u) -> ~Colour%[1]d(v)\n", c)
	}
	p.source += "forall u: oneof(" + strings.Join(atoms, ", ") + ")\n"
	return p
}

func digraphs(k int) problem {
	return problem{fmt.Sprintf("%d-regular digraphs", k), sentence("digraph"), k, k + 1, 1}
}

func barabasiAlbert(k int) problem {
	return problem{fmt.Sprintf("Barabási–Albert graphs, k = %d", k), sentence("barabasi-albert"), k, k + 1, 1}
}

func smokersOnRegular(k int) problem {
	return withSmokers(regular(k))
}

func smokersOnBarabasiAlbert(k int) problem {
	p := barabasiAlbert(k)
	p.source += sentence("undirected")
	return withSmokers(p)
}

func withSmokers(network problem) problem {
	network.title = "Smokers on " + network.title
	network.source += sentence("smokers")
	return network
}
