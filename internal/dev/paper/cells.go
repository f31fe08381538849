package main

import (
	"context"
	"fmt"
	"strconv"
)

// writeCells tabulates the valid cells of each problem under the paper's two encodings.
func (l lab) writeCells(ctx context.Context, problems []problem) error {
	encodings := []string{classic.name, canonical.name}
	rows := [][]string{append([]string{"problem"}, encodings...)}
	for _, p := range problems {
		row := []string{p.title}
		for _, encoding := range encodings {
			output, err := l.c2gen(ctx, p, "cells", "--encoding", encoding)
			if err != nil {
				return err
			}
			var cells int
			if _, err := fmt.Sscanf(string(output), "%d valid cell", &cells); err != nil {
				return fmt.Errorf("%s: reading the output of c2gen cells: %w", p.title, err)
			}
			row = append(row, strconv.Itoa(cells))
		}
		rows = append(rows, row)
	}
	return l.writeTable("cells", rows)
}
