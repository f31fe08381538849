package checkpoint

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/internal/plan/format1"
	"github.com/c2gen/c2gen/passes"
	"github.com/c2gen/c2gen/runtime/internal/choose"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

// A recording is what the release of format 1 made of a sentence.
type recording struct {
	Text string
	passes.Options
	Fingerprint string
	Runs        []struct {
		From, To, Digits int
		Jobs             []string
		Dealt            uint32 // the checksum of how three shards share the units
	}
}

func lines(t *testing.T, name string) []string {
	text, err := os.ReadFile("../../testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}

// The recordings never change. The origins are those of the same sentences in format 2.
func TestPlansAndJobsOfFormat1AreMadeAgain(t *testing.T) {
	origins := lines(t, "format2/origins.txt")
	for i, line := range lines(t, "format1/recordings.jsonl") {
		var want recording
		if err := json.Unmarshal([]byte(line), &want); err != nil {
			t.Fatal(err)
		}
		theory, err := frontend.Parse("a.c2", []byte(want.Text), nil)
		if err != nil {
			t.Fatal(err)
		}
		compiled, err := passes.Compile(theory, want.Options)
		if err != nil {
			t.Fatal(err)
		}
		p, err := compiled.Program.Format1()
		if err != nil || p.Fingerprint != want.Fingerprint || p.Origin != origins[i] {
			t.Fatalf("line %d: the fingerprint is %s and the origin %s, %v", i+1, p.Fingerprint, p.Origin, err)
		}
		var stored plan.Program
		if err := plan.Decode(plan.Encode(p), &stored); err != nil || plan.Validate(&stored) != nil {
			t.Errorf("line %d: the stored plan is refused: %v, %v", i+1, err, plan.Validate(&stored))
		}
		for _, run := range want.Runs {
			request := engine.Request{
				From: run.From, To: run.To, Digits: run.Digits, Queries: true, Distribution: true, Stored: true, Memory: 1 << 30, Threads: 1,
			}
			var names []string
			dealer, dealt := solve.NewDealer(3, 0), crc32.NewIEEE()
			for j, err := range solve.Jobs(t.Context(), solve.Basis{Program: p, Rules: &format1.Rules}, request) {
				if err != nil {
					t.Fatalf("line %d: %v", i+1, err)
				}
				c := j.Work.(*choose.Choice)
				names = append(names, format1.JobName(c.Spec, c.Units(), c.VectorCounts()))
				_, _ = fmt.Fprint(dealt, dealer.Deal(j))
			}
			if !slices.Equal(names, run.Jobs) || dealt.Sum32() != run.Dealt {
				t.Errorf("line %d:\n got %q, dealt as %d\nwant %q, dealt as %d", i+1, names, dealt.Sum32(), run.Jobs, run.Dealt)
			}
		}
	}
}
