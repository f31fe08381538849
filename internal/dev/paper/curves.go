package main

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"gonum.org/v1/plot"
)

// A curve is one method's timings, on a prefix of its problem's sizes.
type curve struct {
	method  string
	timings []timing
}

func (c curve) last() timing { return c.timings[len(c.timings)-1] }

// writeCurves measures a figure, and writes it unless two methods disagree.
func (l lab) writeCurves(ctx context.Context, f figure, methods []method, limit time.Duration) error {
	rows := [][]string{{"problem", "method", "n", "seconds"}}
	var panels []*plot.Plot
	for _, p := range f.problems {
		curves, err := l.compareMethods(ctx, p, methods, limit)
		if err != nil {
			return err
		}
		for _, c := range curves {
			for _, t := range c.timings {
				rows = append(rows, []string{p.title, c.method, strconv.Itoa(t.n), fmt.Sprintf("%.5f", t.wall.Seconds())})
			}
		}
		panel, err := curvesPanel(p.title, curves, limit)
		if err != nil {
			return err
		}
		panels = append(panels, panel)
		for name, chosen := range f.alone {
			if chosen != p {
				continue
			}
			if err := l.writePicture(name, panel); err != nil {
				return err
			}
		}
	}
	if err := l.writeTable(f.name, rows); err != nil {
		return err
	}
	return l.writePicture(f.name, panels...)
}

func (l lab) compareMethods(ctx context.Context, p problem, methods []method, limit time.Duration) ([]curve, error) {
	var curves []curve
	for _, m := range methods {
		if err := l.build(ctx, p, m.flags...); err != nil {
			return nil, err
		}
		c, err := l.measure(ctx, p, m, limit)
		if err != nil {
			return nil, fmt.Errorf("%s, %s: %w", p.title, m.name, err)
		}
		for _, earlier := range curves {
			for i, t := range c.timings[:min(len(c.timings), len(earlier.timings))] {
				if t.result != earlier.timings[i].result {
					return nil, fmt.Errorf("%s: %s and %s disagree at n = %d", p.title, earlier.method, m.name, t.n)
				}
			}
		}
		l.report("%s, %s: n = %d in %.3f s", p.title, m.name, c.last().n, c.last().wall.Seconds())
		curves = append(curves, c)
	}
	return curves, nil
}

// measure times the built program at growing sizes, until it runs out of time
// or memory. The first size has no limit, so any two curves share a value.
func (l lab) measure(ctx context.Context, p problem, m method, limit time.Duration) (curve, error) {
	first, err := l.bestTiming(ctx, p.first, noLimit)
	if err != nil {
		return curve{}, err
	}
	c := curve{m.name, []timing{first}}
	for {
		t, err := l.bestTiming(ctx, p.next(c.last().n), limit)
		switch {
		case err == nil:
			c.timings = append(c.timings, t)
		case errors.Is(err, errOutOfReach):
			return c, nil
		default:
			return c, err
		}
	}
}
