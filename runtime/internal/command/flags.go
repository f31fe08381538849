package command

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/human"
	"github.com/c2gen/c2gen/runtime/internal/solve"
	"github.com/c2gen/c2gen/runtime/internal/store"
)

// A call is what the flags ask for.
type call struct {
	program                           *plan.Program // with the sizes that are asked for
	sizes                             map[string]int
	request                           engine.Request
	isRange, json                     bool
	verbose, estimate, merge, missing bool
	plot, checkpoint                  string
	shard, shards                     int // shards is 0 unless -shard or -shards is given
	given                             map[string]bool
}

// clashes lists the flags that a flag would leave without effect.
var clashes = []struct {
	flag   string
	others []string
}{
	{"estimate", []string{"merge", "missing", "plot", "checkpoint"}},
	{"missing", []string{"merge", "shard", "plot"}},
	{"shard", []string{"merge", "shards", "plot"}},
}

// parse reads the arguments. Its error is flag.ErrHelp or a wrong call.
func parse(p *plan.Program, args []string) (*call, error) {
	c := &call{given: map[string]bool{}, sizes: map[string]int{}}
	c.request = engine.Request{From: p.Domain, To: p.Domain, Queries: len(p.Queries) > 0, Distribution: len(p.Distribution) > 0}
	c.request.Marginals = p.HasMarginals || len(p.Expectations) > 0
	flags := flag.NewFlagSet(p.Name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	var wrong error // the flag package would reword it
	for name, set := range map[string]func(string) error{
		"n":          c.setSizes,
		"size":       c.setSize,
		"format":     c.setFormat,
		"memory":     c.setMemory,
		"shard":      c.setShard,
		"digits":     wholeNumber(&c.request.Digits, solve.MaxDigits),
		"j":          wholeNumber(&c.request.Threads, solve.MaxThreads),
		"shards":     wholeNumber(&c.shards, store.MaxShards),
		"plot":       path(&c.plot),
		"checkpoint": path(&c.checkpoint),
	} {
		flags.Func(name, "", func(value string) error {
			err := set(value)
			if c.given[name] && name != "size" {
				wrong = fmt.Errorf("-%s is given twice", name)
			} else if err != nil {
				wrong = fmt.Errorf("-%s %q: %w", name, value, err)
			}
			c.given[name] = true
			return wrong
		})
	}
	switches := map[string]*bool{"v": &c.verbose, "estimate": &c.estimate, "merge": &c.merge, "missing": &c.missing}
	for name, on := range switches {
		flags.BoolVar(on, name, false, "")
	}
	err := flags.Parse(args)
	if wrong != nil {
		return nil, wrong
	} else if err != nil {
		return nil, err
	}
	if flags.NArg() > 0 {
		return nil, fmt.Errorf("unexpected argument %q; every argument is a flag, as in -n 10", flags.Arg(0))
	}
	for name, on := range switches {
		c.given[name] = *on
	}
	c.request.Stored = c.checkpoint != "" || c.given["shard"]
	c.program, err = p.WithSizes(c.sizes)
	if err != nil {
		return nil, fmt.Errorf("-size: %w", err)
	}
	err = c.check(c.program)
	if !c.program.UsesN() {
		c.request.From, c.request.To = 0, 0
	}
	if err == nil {
		c.request, err = solve.Complete(c.request)
	}
	return c, err
}

// check looks at the flags together.
func (c *call) check(p *plan.Program) error {
	for _, clash := range clashes {
		if i := slices.IndexFunc(clash.others, func(other string) bool { return c.given[other] }); i >= 0 && c.given[clash.flag] {
			return fmt.Errorf("-%s and -%s cannot be used together", clash.flag, clash.others[i])
		}
	}
	for _, name := range []string{"shard", "merge", "missing"} {
		if c.given[name] && c.checkpoint == "" && !c.estimate {
			return fmt.Errorf("-%s needs -checkpoint DIR, the folder that the shards share", name)
		}
	}
	switch {
	case c.isRange && !p.UsesN():
		return errors.New("no size and no comparison uses n, so it cannot range; give a domain the size n in the file")
	case !c.given["n"] && !p.HasDomain && p.UsesN():
		return errors.New("give the domain size, as in -n 10 or -n 0..10")
	case c.missing && c.shards == 0:
		return errors.New("-missing needs -shards M, the number of shards")
	case c.given["shards"] && !c.missing && !c.merge:
		return errors.New("-shards goes with -missing or -merge; to run one shard, use -shard I/M")
	case c.plot != "" && !strings.HasSuffix(strings.ToLower(c.plot), ".svg"):
		return fmt.Errorf("-plot %q: plots are SVG, so the name must end in .svg", c.plot)
	case c.plot != "" && !c.isRange && !c.request.Distribution:
		return errors.New("-plot needs a range, as in -n 0..20, or a distribution line in the input file")
	}
	return nil
}

func (c *call) setSizes(text string) error {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange {
		to = from
	}
	var errFrom, errTo error
	c.request.From, errFrom = strconv.Atoi(from)
	c.request.To, errTo = strconv.Atoi(to)
	c.isRange = isRange
	err := errors.Join(errFrom, errTo)
	if errors.Is(err, strconv.ErrRange) {
		return errors.New("the size is out of range")
	} else if err != nil {
		return errors.New("want a whole number or a range, as in 10 or 0..10")
	}
	return nil
}

func (c *call) setSize(text string) error {
	name, number, _ := strings.Cut(text, "=")
	size, err := strconv.Atoi(number)
	if err != nil {
		return errors.New("want a domain and a whole number, as in person=100")
	}
	if earlier, ok := c.sizes[name]; ok && earlier != size {
		return fmt.Errorf("%s was already given the size %d", name, earlier)
	}
	c.sizes[name] = size
	return nil
}

func (c *call) setFormat(text string) error {
	c.json = text == "json"
	if !c.json && text != "text" {
		return errors.New("want text or json")
	}
	return nil
}

func (c *call) setMemory(text string) error {
	var ok bool
	c.request.Memory, ok = human.ParseBytes(text)
	if !ok {
		return errors.New("want an amount, as in 512M or 4G")
	}
	return nil
}

func (c *call) setShard(text string) (err error) {
	index, count, _ := strings.Cut(text, "/")
	c.shard, err = strconv.Atoi(index)
	if err != nil || wholeNumber(&c.shards, store.MaxShards)(count) != nil {
		return fmt.Errorf("want I/M, as in 3/16, with M from 1 to %d", store.MaxShards)
	}
	if c.shard < 0 || c.shard >= c.shards {
		return fmt.Errorf("the shards are numbered from 0 to %d", c.shards-1)
	}
	return nil
}

func wholeNumber(into *int, most int) func(string) error {
	return func(text string) (err error) {
		*into, err = strconv.Atoi(text)
		if err != nil || *into < 1 || *into > most {
			return fmt.Errorf("want a whole number from 1 to %d", most)
		}
		return nil
	}
}

func path(into *string) func(string) error {
	return func(text string) error {
		*into = text
		if text == "" {
			return errors.New("want a path")
		}
		if text[0] == '-' {
			return fmt.Errorf("want a path, not a flag; if it is one, write ./%s", text)
		}
		return nil
	}
}
