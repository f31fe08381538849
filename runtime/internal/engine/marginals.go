package engine

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
	"github.com/c2gen/c2gen/runtime/internal/number"
)

// A Marginal is the probability of an atom.
type Marginal struct {
	Atom        string
	Probability number.Number
}

// marginalBytes is about what one takes in a result, and in its text.
const marginalBytes = 200

// A lister goes through the atoms that have marginals at one size.
type lister struct {
	*Problem
	outputs   map[string]int // by key
	share     func(output int) number.Number
	names     []string
	constants [][]int // by domain
	unnamed   []int   // likewise
	digits    []int   // by constant: 1 + its place among the spelt ones of its domain, or 0
	spelt     []int   // by domain
	fixed     map[string]bool
}

func appendKey(key []byte, entries ...int) []byte {
	for _, entry := range entries {
		key = binary.AppendUvarint(key, uint64(entry))
	}
	return key
}

// keyOf returns the key of an output that is a share or an observed row, or nil.
func (p *Problem) keyOf(o output) []int {
	switch {
	case o.goal == p.observed:
		return o.row
	case o.goal < p.firstShare || p.isTable(o.goal):
		return nil
	}
	return p.Shares[o.goal-p.firstShare].Key
}

// list gives a result its expectations and marginals, from the outputs with each key and their shares of the value.
func (p *Problem) list(result *Result, outputs map[string]int, share func(output int) number.Number) {
	shares := map[int]number.Number{} // of the outputs that serve several atoms
	l := lister{Problem: p, outputs: outputs, share: func(output int) number.Number {
		x, ok := shares[output]
		if !ok {
			x = share(output)
		}
		if !ok && len(shares) < 1<<16 {
			shares[output] = x
		}
		return x
	}}
	for i := range p.Expectations {
		result.Expectations = append(result.Expectations, l.at(appendKey(nil, i)))
	}
	if len(p.Marginals) == 0 {
		return
	}
	l.readEvidence(p.SizeAt(result.N))
	result.Marginals = make([]Marginal, 0, int(p.atoms(result.N)))
	for i := range p.Marginals {
		result.Marginals = l.appendAtoms(result.Marginals, &p.Marginals[i])
	}
}

func (l *lister) readEvidence(size plan.Size) {
	e, domains := l.Evidence, max(len(l.Domains), 1)
	l.names, l.constants, l.spelt, l.digits = strings.Split(e.Names, "\n"), make([][]int, domains), make([]int, domains), make([]int, len(e.Classes))
	for constant, class := range e.Classes {
		domain := plan.SpeltIn(class)
		if class >= 0 {
			domain = e.Homes[class]
		} else {
			l.spelt[domain]++
			l.digits[constant] = l.spelt[domain]
		}
		l.constants[domain] = append(l.constants[domain], constant)
	}
	for domain := range domains {
		l.unnamed = append(l.unnamed, size.Of(domain)-l.NamedIn(domain))
	}
	l.fixed = map[string]bool{}
	for rest := e.Fixed; len(rest) > 0; rest = rest[1+rest[0]:] {
		l.fixed[string(appendKey(nil, rest[1:][:rest[0]]...))] = true
	}
}

// atoms returns about how many marginals are listed at a size.
func (p *Problem) atoms(n int) (total float64) {
	for _, m := range p.Marginals {
		count := 1.0
		for _, domain := range m.Domains {
			count *= float64(min(p.SizeAt(n).Of(domain), p.NamedIn(domain)+len(m.Domains)))
		}
		total += count
	}
	return total
}

// at returns the share with an encoded key. Where no case has an output for it, that is 0.
func (l *lister) at(key []byte) number.Number {
	output, ok := l.outputs[string(key)]
	if !ok {
		return number.Number{}
	}
	return l.share(output)
}

// An argument is a constant, or else a number after those, which counts the unnamed elements as they come.
type argument struct{ element, class int }

func (l *lister) appendAtoms(listed []Marginal, m *plan.Marginal) []Marginal {
	classes := l.Evidence.Classes
	var key []int
	var encoded []byte
	var choose func(args []argument, unnamed int)
	choose = func(args []argument, unnamed int) {
		if len(args) == len(m.Domains) {
			key = l.keyOfAtom(key[:0], m, args)
			encoded = appendKey(encoded[:0], key...)
			if !l.fixed[string(encoded)] {
				listed = append(listed, Marginal{l.atom(m.Name, args), l.at(encoded)})
			}
			return
		}
		domain := m.Domains[len(args)]
		for _, constant := range l.constants[domain] {
			choose(append(args, argument{constant, classes[constant]}), unnamed)
		}
		class, used := len(l.Evidence.Homes)+domain, 0
		for i, arg := range args {
			if arg.class == class && slices.Index(args, arg) == i {
				choose(append(args, arg), unnamed)
				used++
			}
		}
		if used < l.unnamed[domain] {
			choose(append(args, argument{len(classes) + unnamed, class}), unnamed+1)
		}
	}
	choose(make([]argument, 0, len(m.Domains)), 0)
	return listed
}

func (l *lister) keyOfAtom(key []int, m *plan.Marginal, args []argument) []int {
	key = append(key, 0)
	for i, arg := range args {
		key[0] *= 1 + l.spelt[m.Domains[i]]
		if arg.class < 0 {
			key[0] += l.digits[arg.element]
			continue
		}
		others := 0
		for j, other := range args[:slices.Index(args, arg)] {
			if other.class == arg.class && slices.Index(args, other) == j {
				others++
			}
		}
		key = append(key, plan.Pick(arg.class, others))
	}
	key[0] += m.First
	return key
}

func (l *lister) atom(name string, args []argument) string {
	var buffer [64]byte
	text, mark := append(buffer[:0], name...), byte('(')
	for _, arg := range args {
		text, mark = append(text, mark), ','
		if unnamed := arg.element - len(l.Evidence.Classes); unnamed >= 0 {
			text = strconv.AppendInt(append(text, '_'), int64(unnamed+1), 10)
		} else {
			text = append(text, l.names[arg.element]...)
		}
	}
	if len(args) > 0 {
		text = append(text, ')')
	}
	return string(text)
}

// admitMarginals refuses a list of marginals that is too long for the memory.
func (p *Problem) admitMarginals(from, to int) {
	if count := p.atoms(to) * float64(to-from+1); p.Request.Marginals && count*marginalBytes > float64(p.Request.Memory) {
		kernel.NewRoom(p.Request.Memory, 0).Refuse(fmt.Sprintf("a list of %.0f marginals needs more", count))
	}
}
