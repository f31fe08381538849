package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

const smokersSize = 8

var smokersWeights = []string{"1", "3/2", "2", "5"}

type smokersRow struct {
	Sizes       struct{ Smokes int }
	Weight      *big.Rat
	Probability *big.Rat
}

// writeSmokers gives the distribution of the number of smokers on each network.
func (l lab) writeSmokers(ctx context.Context, networks []problem) error {
	rows := [][]string{{"problem", "w", "smokers", "weight", "probability"}}
	var panels []*plot.Plot
	for _, p := range networks {
		var distributions []plotter.XYs
		for _, w := range smokersWeights {
			distribution, err := l.smokers(ctx, p, w)
			if err != nil {
				return err
			}
			var points plotter.XYs
			for _, row := range distribution {
				probability, _ := row.Probability.Float64()
				points = append(points, plotter.XY{X: float64(row.Sizes.Smokes), Y: probability})
				rows = append(rows, []string{p.title, w, strconv.Itoa(row.Sizes.Smokes), row.Weight.RatString(), row.Probability.FloatString(15)})
			}
			distributions = append(distributions, points)
		}
		panel, err := smokersPanel(p.title, distributions)
		if err != nil {
			return err
		}
		panels = append(panels, panel)
	}
	if err := l.writeTable("smokers", rows); err != nil {
		return err
	}
	return l.writePicture("smokers", panels...)
}

// smokers is a distribution on which the canonical encoding and auto agree.
func (l lab) smokers(ctx context.Context, p problem, w string) ([]smokersRow, error) {
	var outputs [2][]byte
	for i, m := range [2]method{canonical, auto} {
		if err := l.build(ctx, p, slices.Concat(m.flags, []string{"-D", "w=" + w})...); err != nil {
			return nil, err
		}
		var err error
		if outputs[i], err = l.count(ctx, smokersSize); err != nil {
			return nil, fmt.Errorf("%s, %s: %w", p.title, m.name, err)
		}
	}
	if !bytes.Equal(outputs[0], outputs[1]) {
		return nil, fmt.Errorf("%s: %s and %s disagree at w = %s", p.title, canonical.name, auto.name, w)
	}
	var result struct{ Distribution []smokersRow }
	if err := json.Unmarshal(outputs[0], &result); err != nil {
		return nil, fmt.Errorf("%s: reading the distribution: %w", p.title, err)
	}
	return result.Distribution, nil
}
