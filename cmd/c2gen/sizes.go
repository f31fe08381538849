package main

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/c2gen/c2gen/ir"
)

// domainSizes is the value of --size.
type domainSizes map[string]int

func (d domainSizes) declare(cmd *cobra.Command) {
	cmd.Flags().Var(d, "size", "replace the size of a named domain; may be repeated")
}

func (d domainSizes) Set(text string) error {
	name, number, _ := strings.Cut(text, "=")
	size, err := strconv.ParseUint(number, 10, 30)
	if err != nil {
		return errors.New("want a domain and a whole number, as in person=100")
	}
	if earlier, ok := d[name]; ok && earlier != int(size) {
		return fmt.Errorf("%s was already given the size %d", name, earlier)
	}
	d[name] = int(size)
	return nil
}

func (domainSizes) String() string { return "" }
func (domainSizes) Type() string   { return "NAME=K" }

// each lists them as they are written.
func (d domainSizes) each() (sizes []string) {
	for _, name := range slices.Sorted(maps.Keys(d)) {
		sizes = append(sizes, fmt.Sprint(name, "=", d[name]))
	}
	return sizes
}

// apply returns the theory whose domains have these sizes.
func (d domainSizes) apply(t *ir.Theory) (*ir.Theory, error) {
	resized := *t
	resized.Domains = slices.Clone(t.Domains)
	for name, size := range d {
		i := slices.IndexFunc(t.Domains, func(domain ir.Domain) bool { return domain.Name == name })
		if i < 0 {
			return nil, usagef("-size: the file has no domain %q", name)
		}
		resized.Domains[i].Base, resized.Domains[i].Slope = big.NewRat(int64(size), 1), new(big.Rat)
	}
	return &resized, nil
}

// withLongSize lets every command take -size with one dash, as generated programs do.
func withLongSize(args []string) []string {
	args = slices.Clone(args)
	for i := 0; i < len(args) && args[i] != "--"; i++ {
		if args[i] == "-size" || strings.HasPrefix(args[i], "-size=") {
			args[i] = "-" + args[i]
		}
	}
	return args
}
