package plan

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// MostElements limits the size of a domain, and those of all domains together.
const MostElements = 1_000_000_000

// A Domain is a named set of (Base + Slope·m)/Divisor elements.
type Domain struct {
	Name     string `json:"Name"`
	Base     int64  `json:"Base"`
	Slope    int64  `json:"Slope"`
	Divisor  int64  `json:"Divisor"`
	Named    int    `json:"Named"`    // its constants
	AllNamed bool   `json:"AllNamed"` // it may have no other elements
	Line     int    `json:"-"`
}

// A Size gives values to the symbols of sizes.
type Size struct {
	N        int // as it was asked for
	Elements int // but for the spelt constants
	Domains  []int
}

// SizeAt returns the sizes at an n that CheckSize allows.
func (p *Program) SizeAt(n int) Size {
	s := Size{N: n}
	if p.Domains == nil {
		s.Elements = n
	}
	for _, spelt := range p.Spelt {
		s.Elements -= spelt
	}
	for _, d := range p.Domains {
		size := int((d.Base + d.Slope*int64(n)) / d.Divisor)
		s.Domains, s.Elements = append(s.Domains, size), s.Elements+size
	}
	return s
}

// Of returns the size of a domain. A program that names none has one.
func (s Size) Of(domain int) int {
	if s.Domains == nil {
		return s.N
	}
	return s.Domains[domain]
}

// NamedIn returns the number of constants of a domain.
func (p *Program) NamedIn(domain int) int {
	if p.Domains == nil {
		return p.Constants
	}
	return p.Domains[domain].Named
}

// UsesN reports whether n has a say in the results.
func (p *Program) UsesN() bool {
	return p.Domains == nil || p.ComparesN || slices.ContainsFunc(p.Domains, func(d Domain) bool { return d.Slope != 0 })
}

// Grows reports whether a larger n gives more elements, and no domain fewer.
func (p *Program) Grows() bool {
	return p.Domains == nil || slices.ContainsFunc(p.Domains, func(d Domain) bool { return d.Slope > 0 }) &&
		!slices.ContainsFunc(p.Domains, func(d Domain) bool { return d.Slope < 0 })
}

// CheckSize says why the domains cannot have their sizes at n, if that is so.
func (p *Program) CheckSize(n int) error {
	if p.Domains == nil && n < p.Constants {
		return fmt.Errorf("n = %d is too small: the file's constants are different elements, so n must be at least %d", n, p.Constants)
	}
	total := int64(0)
	for _, d := range p.Domains {
		scaled, at := d.Base+d.Slope*int64(n), ""
		if d.Slope != 0 {
			at = fmt.Sprintf("at n = %d ", n)
		}
		size := scaled / d.Divisor
		total += size
		refusal := &Refusal{Limit: SizeLimit, File: p.File, Line: d.Line, Remedy: fmt.Sprintf("give it another, as in -size %s=%d", d.Name, max(d.Named, 1))}
		switch {
		case scaled%d.Divisor != 0:
			refusal.Cause = fmt.Sprintf("%sthe size of %s is %d/%d, which is no whole number", at, d.Name, scaled, d.Divisor)
		case size < 0:
			refusal.Cause = fmt.Sprintf("%sthe size of %s is negative, %d", at, d.Name, size)
		case size < int64(d.Named):
			refusal.Cause = fmt.Sprintf("%sthe size of %s is %d, which is below the number of its constants, %d", at, d.Name, size, d.Named)
		case size > int64(d.Named) && d.AllNamed:
			refusal.Cause = fmt.Sprintf("a rule with + needs a name for every element of the type %s, which has %d elements and %d constants", d.Name, size, d.Named)
		case total > MostElements:
			refusal.Cause = fmt.Sprintf("%swith %s the domains have %d elements, and the limit is %d", at, d.Name, total, MostElements)
		default:
			continue
		}
		return refusal
	}
	return nil
}

// WithSizes returns the program in which some domains have other sizes. Its saved work is its own.
func (p *Program) WithSizes(sizes map[string]int) (*Program, error) {
	if len(sizes) == 0 {
		return p, nil
	}
	resized := *p
	resized.Domains = slices.Clone(p.Domains)
	var names []string
	for _, d := range p.Domains {
		names = append(names, d.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		i, size := slices.Index(names, name), sizes[name]
		switch {
		case p.Domains == nil:
			return nil, fmt.Errorf("there is no domain %q: the file names none, so n is its size", name)
		case i < 0:
			return nil, fmt.Errorf("there is no domain %q; the file has %s", name, strings.Join(names, ", "))
		case size < 0 || size > MostElements:
			return nil, fmt.Errorf("the size of %s must be from 0 to %d, not %d", name, MostElements, size)
		}
		d := &resized.Domains[i]
		d.Base, d.Slope, d.Divisor = int64(size), 0, 1
	}
	if slices.Equal(resized.Domains, p.Domains) {
		return p, nil
	}
	resized.Fingerprint, resized.Origin = Hash([]any{p.Fingerprint, resized.Domains}), Hash([]any{p.Origin, resized.Domains})
	resized.Unstaged = ""
	return &resized, nil
}
