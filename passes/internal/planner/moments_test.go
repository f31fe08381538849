package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

// describeGrid writes a method's kinds, its axes with the degree of φ on each, and the order of its recurrence.
func describeGrid(m planner.Method) string {
	k := m.Moments
	var kinds, axes []string
	for _, kind := range k.Kinds {
		if kind.Active {
			kinds = append(kinds, "active")
		} else {
			kinds = append(kinds, string(m.Weights[kind.Constant]))
		}
	}
	rules := map[plan.AxisRule]string{plan.Gaussian: "gaussian", plan.Product: "product", plan.Balance: "balance", plan.Coefficient: "coefficient"}
	for _, a := range k.Axes {
		axis := fmt.Sprint(rules[a.Rule], " ", a.Degree)
		if a.Even {
			axis += " even"
		}
		axes = append(axes, axis)
	}
	text := fmt.Sprintf("kinds [%s], axes [%s], order %d", strings.Join(kinds, ", "), strings.Join(axes, ", "), k.Order)
	if k.Odd {
		text += ", odd"
	}
	return text
}

func TestMomentsChoosesTheGrid(t *testing.T) {
	for _, c := range []struct{ name, table, want string }{
		{"a linear φ needs no grid", regular(1), "kinds [active], axes [], order 2, odd"},
		{"nor does a quadratic one", regular(2), "kinds [active], axes [], order 4"},
		{"3-regular graphs have one axis, halved", regular(3), "kinds [active], axes [gaussian 3 even], order 2, odd"},
		{"so have 4-regular ones", regular(4), "kinds [active], axes [gaussian 4 even], order 4"},
		{"and 5-regular ones", regular(5), "kinds [active], axes [gaussian 5 even], order 6, odd"},
		{"6-regular graphs have two", regular(6), "kinds [active], axes [gaussian 3, gaussian 6 even], order 4"},
		{"counts of both parities break the symmetry", "cell 1 weight u0^2 + u0^3 | 1 + u0*v0", "kinds [active], axes [gaussian 3], order 2"},
		{"a scaling leaves one axis to a pair of variables", regularDigraphs(2, 2), "kinds [active], axes [product 2], order 6"},
		{"without it the pair needs two", "cell 1 weight u0^2*u1^2 + u0*u1^2 + u0^2*u1 | 1 + u0*v1 + u1*v0 + u0*u1*v0*v1", "kinds [active], axes [product 2, balance 2], order 6"},
		{"out-degrees need no Gaussian, but the size of the kind", "cell 1 weight u0^2 | 1 + u0 + v0 + u0*v0", "kinds [1 - 3/2*s0 + 1/2*s0^2], axes [], order 0"},
		{"cells that differ only where both are fed are one kind", `
			cell 1 weight u0 | 1         | 1 + u0*v0
			cell 2 weight u0 | 1 + u0*v0 | 1`, "kinds [active], axes [], order 2, odd"},
		{"a second active kind is marked", `
			cell 1 weight u0 | 1 + u0*v0 | 2 + u0*v0
			cell 2 weight u0 | 2 + u0*v0 | 1 + u0*v0`, "kinds [active, active], axes [coefficient 1], order 2, odd"},
		{"a kind without counters is a constant", `
			cell 1 weight u0 | 1 + u0*v0 | 2
			cell 2 weight 7  | 2         | 0`, "kinds [active, 7], axes [], order 2, odd"},
		{"three colours are alike to each other", `
			cell 1 weight u0^2 | 1         | 1 + u0*v0 | 1 + u0*v0
			cell 2 weight u0^2 | 1 + u0*v0 | 1         | 1 + u0*v0
			cell 3 weight u0^2 | 1 + u0*v0 | 1 + u0*v0 | 1`, "kinds [active], axes [], order 8"},
		{"a pair that feeds nothing is divided out by a symbol", "cell 1 weight u0^2 | 1 + z0 + u0*v0", "kinds [active], axes [], order 4"},
	} {
		t.Run(c.name, func(t *testing.T) {
			in := input(c.table)
			m, err := moments(in, plan.Today.AutoEffort)
			if err != nil {
				t.Fatal(err)
			}
			got := describeGrid(m)
			if got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			expectValues(t, in, m, 4)
		})
	}
}

func TestMomentsNotesItsPolynomial(t *testing.T) {
	m, err := moments(input(regular(2)), plan.Today.AutoEffort)
	if err != nil {
		t.Fatal(err)
	}
	const name, note = "moments: O(n) products, on a grid of 0 dimensions", "φ = -1/2 + g1 + 1/2*g0^2\nwhere E[g0·g0] = 1, E[g1·g1] = -1/2"
	if m.Name != name || !strings.HasPrefix(m.Note, note) {
		t.Errorf("got %s\n%s", m.Name, m.Note)
	}
}

func TestMomentsRefuses(t *testing.T) {
	ample := plan.Today.ForcedEffort
	for _, c := range []struct {
		table  string
		effort plan.Effort
		want   string
	}{
		{"cell 1 weight u0 | 1 + u0", ample, "depends on the order"},
		{"cell 1 weight 1 | 1 \n where x < y and y = x + 1: \n cell 1 weight 1 | 2", ample, "depends on the order"},
		{"cell 1 weight u0 | u0 + v0", ample, "has no logarithm"},
		{regular(3), plan.Effort{Terms: ample.Terms, Axes: 0}, "dimensions of the grid reaches 1"},
		{regular(8), plan.Effort{Terms: 100, Axes: ample.Axes}, "terms in the expansion of φ"},
		{regular(257), ample, "Gaussian variables reaches 257"},
	} {
		_, err := moments(input(c.table), c.effort)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.table, err, c.want)
		}
	}
}
