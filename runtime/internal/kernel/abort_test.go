package kernel_test

import (
	"context"
	"errors"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/kernel"
)

func TestAKernelStopsOnceItsContextHasEnded(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, m := range map[string]*plan.Method{
		"cells": flat(signedTable, 0, 0, 0, 0), "residual": graphs(plan.Removing, "1", "1", 3), "moments": cubic(),
	} {
		_, err := prepare(t, m, [][]int{{40}}).try(ended, kernel.Whole, 0)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
