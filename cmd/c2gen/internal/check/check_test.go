package check

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/c2gen/c2gen/frontend"
)

const outputVariable = "CHECK_TEST_OUTPUT"

// The test binary stands in for a generated program, so that it can be wrong.
func TestMain(m *testing.M) {
	if output, ok := os.LookupEnv(outputVariable); ok {
		_, _ = os.Stdout.WriteString(output)
		os.Exit(0)
	}
	os.Exit(m.Run())
}

func TestEveryWrongNumberIsFound(t *testing.T) {
	const (
		exact     = "predicate P/1\nweight P = 2\nquery all: forall x: P(x)\ndistribution P"
		exactLine = `{"n":1,"count":"3","queries":{"all":"2/3"},"distribution":[` +
			`{"sizes":{"P":0},"weight":"1","probability":"1/3"},{"sizes":{"P":1},"weight":"2","probability":"2/3"}]}`
		irrational     = "soft 1: P(x)"
		irrationalLine = `{"n":1,"count":"3.71828182845904523536028747135"}` // 1 + e
	)
	for _, c := range []struct{ source, line, old, new, want string }{
		{exact, exactLine, "", "", ""},
		{exact, exactLine, `"3"`, `"4"`, "the value: the program gives 4, grounding gives 3"},
		{exact, exactLine, `"all":"2/3"`, `"all":"4/6"`, "query all"},
		{exact, exactLine, `"all":"2/3"`, ``, "the number of queries"},
		{exact, exactLine, `"P":1`, `"P":2`, "the sizes of distribution row 2"},
		{exact, exactLine, `"weight":"2"`, `"weight":"1"`, "the weight of sizes [1]"},
		{exact, exactLine, `"1/3"`, `"1/2"`, "the probability of sizes [0]"},
		{exact, exactLine, `[{`, `[{},{`, "the number of distribution rows"},
		{exact, exactLine, `"n":1`, `"n":2`, "unexpected line"},
		{exact, exactLine, exactLine, ``, "printed 0 rows"},
		{irrational, irrationalLine, "", "", ""},
		{irrational, irrationalLine, "135", "145", "the value"},
		{irrational, irrationalLine, `"3.`, `"-3.`, "the value"},
	} {
		theory, err := frontend.Parse("t.c2", []byte(c.source), nil)
		if err != nil {
			t.Fatal(err)
		}
		t.Setenv(outputVariable, strings.Replace(c.line, c.old, c.new, 1))
		var report strings.Builder
		err = Run(t.Context(), &report, theory, os.Args[0], Sizes{1, 1})
		if err != nil {
			report.WriteString(err.Error())
		}
		if (err == nil) != (c.want == "") || !strings.Contains(report.String(), c.want) {
			t.Errorf("%q for %q: got %q, want %q", c.new, c.old, report.String(), c.want)
		}
	}
}

func TestThePapersProgramsAgreeWithGrounding(t *testing.T) {
	const generated = "../../../../generated"
	files, err := filepath.Glob(generated + "/*/*.c2")
	if err != nil || len(files) == 0 {
		t.Fatal("no sentences: ", err)
	}
	programs := t.TempDir()
	output, err := exec.Command("go", "build", "-o", programs+string(filepath.Separator), generated+"/...").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		theory, err := frontend.Parse(file, text, nil)
		if err != nil {
			t.Fatal(err)
		}
		name, sizes := filepath.Base(filepath.Dir(file)), Sizes{From: 0, To: 6}
		var report strings.Builder
		err = Run(t.Context(), &report, theory, filepath.Join(programs, name), sizes)
		if err != nil {
			t.Errorf("%s: %v\n%s", name, err, &report)
		}
	}
}
