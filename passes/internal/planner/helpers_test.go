package planner_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/internal/dev/tables"
	"github.com/c2gen/c2gen/internal/form/limit"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/passes/internal/planner"
)

func TestMain(m *testing.M) {
	tables.Seed()
	m.Run()
}

// input reads a table, and makes each of its sorts a group.
func input(text string) planner.Input {
	t := tables.Parse(text)
	return planner.Input{Table: t, GroupOf: tables.SortOf(t), Groups: len(t.Sorts) + 1}
}

func regular(degree int) string { return fmt.Sprintf("cell 1 weight u0^%d | 1 + u0*v0", degree) }

// regularDigraphs counts out-degrees in u0 and in-degrees in u1.
func regularDigraphs(out, in int) string {
	return fmt.Sprintf("cell 1 weight u0^%d*u1^%d | 1 + u0*v1 + u1*v0 + u0*u1*v0*v1", out, in)
}

// expectLines compares two texts, but for the spaces around their lines.
func expectLines(t *testing.T, got []string, want string) {
	t.Helper()
	var wanted []string
	for line := range strings.Lines(strings.TrimSpace(want)) {
		wanted = append(wanted, strings.TrimSpace(line))
	}
	if strings.Join(got, "\n") != strings.Join(wanted, "\n") {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(wanted, "\n"))
	}
}

// moments returns a limit that is passed as an error, as the passes do.
func moments(in planner.Input, effort plan.Effort) (m planner.Method, err error) {
	err = limit.Catch(func() error {
		m, err = planner.Moments(in, effort, true)
		return err
	})
	return m, err
}
