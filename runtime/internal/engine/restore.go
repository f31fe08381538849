package engine

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

// Limits on a job.
const (
	MostDigits    = min(300_000_000, math.MaxInt/16) // their bits must fit an int
	MostPrecision = 1 << 22
	MostRootOrder = 1 << 36
)

// Restore returns the job of a stored specification, which it checks as any input.
func (p *Problem) Restore(ctx context.Context, spec plan.Job) (j *Job, err error) {
	err = kernel.Catch(func() {
		if spec.StandIns != nil {
			isFraction := func(x plan.Poly) bool {
				if strings.Trim(string(x), "0123456789/") != "" {
					return false
				}
				value, ok := new(big.Rat).SetString(string(x))
				return ok && value.Sign() > 0
			}
			fits := len(spec.StandIns) == len(p.Generators) && len(p.Generators) > 0 && spec.Precision == 0 && !spec.Integers
			require(fits && !slices.ContainsFunc(spec.StandIns, func(x plan.Poly) bool { return !isFraction(x) }), "its stand-ins are out of range")
			p = p.WithStandIns(spec.StandIns)
		}
		require(spec.Goals == p.Goals(), "its goals are not those asked for")
		require(spec.Primes >= 2 && spec.Primes <= MostDigits/10, "its number of primes is out of range")
		require(spec.RootOrder > 0 && spec.Stride > 0 && spec.Stride <= 4*MostRootOrder/spec.RootOrder, "its roots of unity are out of range")
		exact := spec.Precision == 0 && p.Numbers != plan.Real
		require(exact || spec.Precision >= 64 && spec.Precision <= MostPrecision && p.Request.Digits > 0, "its precision is out of range")
		require(exact || !spec.Integers, "it is on integers, and not exact")
		for _, proxy := range spec.Proxies {
			known := proxy.Sum >= 0 && proxy.Sum < len(p.Sums) && proxy.Reading < len(p.Sums[proxy.Sum].Readings)
			require(known && proxy.Reading >= 0 && p.Sums[proxy.Sum].Observable(proxy.Reading) >= 0, "it names no proxy of the plan")
		}
		needs, room, choices := p.Needs(ctx, spec.From, spec.To, spec.Proxies...), kernel.NewRoom(p.Request.Memory, 0), spec.Choices
		var layouts []*Layout
		for sum, demands := range needs.Demands {
			if len(demands) > 0 {
				require(len(choices) > 0 && choices[0].Sum == sum, "it leaves out a sum")
				layouts, choices = append(layouts, needs.restoreLayout(ctx, spec, choices[0], room)), choices[1:]
			}
		}
		require(len(choices) == 0, "it has a sum too many")
		j = New(needs, spec, layouts)
	})
	return j, err
}

func (s *Needs) restoreLayout(ctx context.Context, spec plan.Job, c plan.Choice, room *kernel.Room) *Layout {
	sum := &s.Sums[c.Sum]
	require(c.Method >= 0 && c.Method < len(sum.Methods) && len(c.Points) == len(sum.Methods[c.Method].Markers), "it names no method of the plan")
	m := &sum.Methods[c.Method]
	require(!m.Prunes() || spec.Precision > 0, "it prunes, and is exact")
	for i, points := range c.Points {
		period, _ := s.Period(sum, m, m.Markers[i], s.To)
		require(points.Count > 0 && points.Count <= MostPoints && (points.Shift > 0 && points.Shift < 1<<46 || points == plan.Points{Count: period}),
			"its marker points are out of range")
	}
	l := s.Layout(ctx, c, 1<<30, room)
	require(l != nil && slices.Equal(l.Choice.Points, c.Points), "its method does not serve these sizes")
	require(!c.Quads || spec.Precision > 0 && l.SuitsQuads(), "its method cannot be computed in quads")
	if l.Torus != nil && l.Task != nil {
		l.Task.(kernel.Pruner).Survey(ctx, PrunedBits(spec.Precision, s.Most)) // for its outline
	}
	cuts, task := 0, l.Task
	var integers kernel.IntegerTask
	switch {
	case task == nil:
	case spec.Integers:
		var check *Layout
		integers, check = l.OnIntegers()
		require(integers != nil, "its method cannot be computed on integers")
		cuts, task = 2, check.Task
	default:
		cuts = 1 + min(spec.Precision, 1)
	}
	require(len(c.Cuts) == cuts, "it does not cut each sum once")
	for medium, cut := range c.Cuts {
		var known bool
		if medium > 0 && spec.Integers {
			known = cut.Split == kernel.Whole || cut.Split == plan.Split{Parts: min(max(cut.Split.Parts, 2), 1<<16), Rule: integers.Rule()}
		} else {
			_, known = outline(task, cut.Split)
		}
		require(known && (medium > 0 || l.IsWitnessed() || cut.Split == kernel.Whole), "it splits a sum by a rule that this release does not know")
		require(cut.Lanes > 0 && cut.Lanes < 1<<56 && cut.Seconds >= 0, "its lanes are out of range")
	}
	return l
}

func require(holds bool, otherwise string) {
	if !holds {
		kernel.Must(fmt.Errorf("a stored job is malformed: %s", otherwise))
	}
}

func outline(t kernel.Task, s plan.Split) ([]uint64, bool) {
	if s.Parts <= 1 || s.Parts > 1<<24 {
		return nil, s == kernel.Whole
	}
	return t.Outline(s)
}

// Digest is a hash of what this build makes of the specification: its primes and
// roots, its marker points, its size vectors, and the terms that its splits number.
// Units fit together only if they were computed under the same digest.
func (j *Job) Digest(ctx context.Context) (digest string, err error) {
	hash := sha256.New()
	note := func(values ...any) { _, _ = fmt.Fprintln(hash, values...) } // a hash takes every write
	err = kernel.Catch(func() {
		primes, err := j.firstPrimes(ctx, 2)
		kernel.Must(err)
		note(primes)
		f, lanes := j.residueField(primes), make([]uint64, len(primes))
		env := kernel.NewEnv(ctx, f, j.Program)
		noteSymbol := func(letter byte, index int) {
			f.Store(lanes, env.Symbol(letter, index))
			note(lanes)
		}
		noteSymbol('e', 0)
		for _, b := range j.batches {
			if b.integers != nil {
				continue // its check has the same vectors
			}
			setMarkers(env, b.Method, b.Choice.Points, b.Points/3)
			for _, m := range b.Markers {
				noteSymbol('z', m.Statistic)
			}
			terms, _ := outline(b.Task, b.Split)
			note(terms)
			for _, vector := range b.Vectors {
				note(vector)
			}
		}
	})
	return fmt.Sprintf("%x", hash.Sum(nil)[:16]), err
}

// VectorCounts returns the number of size vectors of each choice.
func (j *Job) VectorCounts() []int {
	counts := make([]int, len(j.Spec.Choices))
	for _, b := range j.batches {
		i, _ := slices.BinarySearchFunc(j.Spec.Choices, b.Choice.Sum, func(c plan.Choice, sum int) int { return c.Sum - sum })
		counts[i] = len(b.Vectors)
	}
	return counts
}
