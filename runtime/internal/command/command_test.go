package command

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

var asking = plain.with(func(f *fake) {
	f.Units, f.Program.Queries, f.Program.Distribution = 2, []string{"a", "b"}, []string{"P", "Q"}
})

func TestOutput(t *testing.T) {
	const third = "0.333333333333333"
	const twoThirds = "0.666666666666667"
	withDomain := plain.with(func(f *fake) { f.Program.Domain, f.Program.HasDomain = 3, true })
	irrational := plain.with(func(f *fake) { f.Units, f.Program.Numbers, f.Program.Queries = 2, plan.Real, []string{"a"} })
	for _, c := range []struct {
		fake       fake
		args, want string
	}{
		{plain, "-n 2", "110\n"},
		{plain, "-n 0", "0\n"},
		{plain, "--n=0..2 -j 3", "0 0\n1 55\n2 110\n"},
		{plain, "-n 2..2", "2 110\n"},
		{plain, "-n 9 -digits 1", "5e+02\n"},
		{plain, "-n 2 --format json", `{"n":2,"count":"110"}` + "\n"},
		{plain.with(func(f *fake) { f.Retries = 2 }), "-n 1..2", "1 55\n2 110\n"},
		{plain.with(func(f *fake) { f.Units = 0 }), "-n 2", "0\n"},
		{withDomain, "", "165\n"},
		{withDomain, "-n 1", "55\n"},
		{asking, "-n 1", "3\na " + third + "\nb " + twoThirds + "\n|P|=0,|Q|=1 1 " + third + "\n|P|=1,|Q|=1 2 " + twoThirds + "\n"},
		{asking, "-n 0..1 -digits 2", "0 0 # " + noProbabilities + "\n1 3\n1 a 0.33\n1 b 0.67\n1 |P|=0,|Q|=1 1 0.33\n1 |P|=1,|Q|=1 2 0.67\n"},
		{asking, "-n 0..1 -format json", `{"n":0,"count":"0","error":"` + noProbabilities + `"}` + "\n" +
			`{"n":1,"count":"3","queries":{"a":"1/3","b":"2/3"},"distribution":[` +
			`{"sizes":{"P":0,"Q":1},"weight":"1","probability":"1/3"},{"sizes":{"P":1,"Q":1},"weight":"2","probability":"2/3"}]}` + "\n"},
		{irrational, "-n 1 -format json", `{"n":1,"count":"3","queries":{"a":"` + third + `"}}` + "\n"},
		{plain, "-n 6 -j 2 -estimate", "time    about 30 s on 2 threads\ncpu     about 60 s\nmemory  about 20 MiB\ndigits  about 7\nunits   10\n"},
		{plain, "-n 1..4 -j 1 -estimate -shard 0/2 -format json", `{"seconds":50,"cpu_seconds":50,"threads":1,"memory":14680064,"units":40,"digits":7}` + "\n"},
		{plain, "-h", help(&plain.Program)},
	} {
		t.Run(c.args, func(t *testing.T) { c.fake.call(c.args).expect(t, done, c.want, "") })
	}
}

func TestWrongCalls(t *testing.T) {
	t.Chdir(t.TempDir())
	for args, message := range map[string]string{
		"":                                     "give the domain size",
		"10":                                   `unexpected argument "10"`,
		"-n 3 4":                               `unexpected argument "4"`,
		"-n":                                   "needs an argument",
		"-n -1":                                "n must be 0 or more",
		"-n 5..3":                              "is empty",
		"-n 1.5":                               "want a whole number or a range",
		"-n 1..":                               "want a whole number or a range",
		"-n 99999999999999999999":              "out of range",
		"-n 1 -n 2":                            "-n is given twice",
		"-n 1 -fast":                           "not defined: -fast",
		"-n 1 -format xml":                     "want text or json",
		"-n 1 -j 0":                            "from 1 to 4096",
		"-n 1 -digits 0":                       "from 1 to",
		"-n 1 -memory lots":                    "want an amount",
		"-n 1 -plot a.svg":                     "needs a range",
		"-n 1..2 -plot a.png":                  "must end in .svg",
		"-n 1 -checkpoint -merge":              "not a flag",
		"-n 1 -shard 0/2":                      "needs -checkpoint",
		"-n 1 -merge":                          "needs -checkpoint",
		"-n 1 -checkpoint d -shard 2/2":        "from 0 to 1",
		"-n 1 -checkpoint d -shard 2":          "want I/M",
		"-n 1 -checkpoint d -shard 0/2 -merge": "cannot be used together",
		"-n 1 -checkpoint d -estimate":         "cannot be used together",
		"-n 1 -checkpoint d -missing":          "needs -shards",
		"-n 1 -checkpoint d -shards 2":         "goes with -missing",
	} {
		t.Run(args, func(t *testing.T) { plain.call(args).expect(t, wrongCall, "", message) })
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("wrong calls left %v", left)
	}
}

func TestFailures(t *testing.T) {
	asking.call("-n 0").expect(t, failed, "", "try another n")
	plain.with(func(f *fake) { f.Panic = true }).call("-n 1").expect(t, failed, "", "sum: internal error: a fault\n")
	var stderr strings.Builder
	status := plain.command(fullWriter{}, &stderr).Run([]string{"-n", "1"})
	outcome{status, "", stderr.String()}.expect(t, failed, "", "cannot write the results: full")
}

type fullWriter struct{}

func (fullWriter) Write([]byte) (int, error) { return 0, errors.New("full") }

func TestLimitsRefuseAtTheStart(t *testing.T) {
	t.Chdir(t.TempDir())
	plain.call("-n 8 -memory 9M -j 4 -v").expect(t, done, "440\n", "10 of 10 units to do, on 1 thread, in about 9 MiB\nsum:   a note\n")
	plain.call("-n 8 -memory 8M").expect(t, failed, "", "n = 8 needs about 9 MiB of memory, and the limit is 8 MiB")
	plain.call("-n 0..8 -memory 8M").expect(t, failed, "", "n = 7..8 needs about 9 MiB")
	slow := plain.with(func(f *fake) { f.Cost = 1e6 })
	slow.call("-n 10 -j 1").expect(t, failed, "", "would take about 3.2 years on 1 thread")
	slow.call("-n 10 -j 4").expect(t, done, "550\n", "")
	slow.call("-n 10 -j 1 -shard 0/5 -checkpoint d").expect(t, done, "", "")
	// Each of these sizes would pass alone, and only their sum decides.
	slow.call("-n 0..5 -j 4").expect(t, failed, "", "n = 0..5 would take")
	slow.call("-n 0..5 -j 5").expect(t, done, "0 0\n1 55\n2 110\n3 165\n4 220\n5 275\n", "")
	plain.call("-n 0..1000000000 -memory 1E").expect(t, failed, "", "the limit is a year")
	plain.call("-n 0..100000 -j 1 -memory 1E").expect(t, failed, "", "n = 0..100000 would take about 1600 years")
	if o := slow.call("-n 10 -j 1 -estimate"); o.status != done || !strings.Contains(o.stderr, "would be refused") {
		t.Errorf("got %#v", o)
	}
}

func TestAProcessThatOutgrowsTheLimitStops(t *testing.T) {
	swollen := plain.with(func(f *fake) { f.Resident, f.Pause = 135<<20, 20*time.Millisecond })
	swollen.call("-n 1 -memory 100M").expect(t, failed, "", "n = 1 needs more than the 100 MiB of memory allowed; try a smaller n")
	swollen.call("-n 1 -memory 130M").expect(t, done, "55\n", "")
}

func TestJSONKeepsAnyName(t *testing.T) {
	const name = "\"\\\n\x00é∀\u2028*/"
	o := plain.with(func(f *fake) { f.Program.Queries = []string{name} }).call("-n 1 -format json")
	var got struct{ Queries map[string]string }
	if err := json.Unmarshal([]byte(o.stdout), &got); err != nil || got.Queries[name] != "1/3" {
		t.Errorf("got %q, %v", o.stdout, err)
	}
}

func TestPlot(t *testing.T) {
	t.Chdir(t.TempDir())
	plain.call("-n 0..1 -plot absent/a.svg").expect(t, failed, "", "cannot write the plot absent/a.svg")
	for args, label := range map[string]string{"-n 0..3": "domain size n", "-n 3": "|P|, |Q|"} {
		asking.call(args+" -plot a.svg").expect(t, done, asking.call(args).stdout, "")
		if svg, err := os.ReadFile("a.svg"); !strings.Contains(string(svg), label) {
			t.Errorf("%s drew %s, %v", args, svg, err)
		}
	}
}

func TestProgressLine(t *testing.T) {
	for want, p := range map[string]solve.Progress{
		"planning, 12 s so far":             {},
		"0% done in 12 s, about 38 s left":  {Left: 80, Threads: 2},
		"25% done in 12 s, about 28 s left": {Computed: 1, Left: 3, Threads: 2},
		"70% done in 12 s, about 28 s left": {Computed: 1, Restored: 6, Left: 3, Threads: 2},
		"99% done in 12 s":                  {Computed: 199, Left: 1, Threads: 2},
		"finishing, 12 s so far":            {Computed: 4, Threads: 2},
	} {
		if got := progressLine(p, 10*time.Second, 12*time.Second); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// A terminal is a buffer that passes for a character device.
type terminal struct {
	strings.Builder
	os.FileInfo
}

func (t *terminal) Stat() (os.FileInfo, error) { return t, nil }
func (t *terminal) Mode() os.FileMode          { return os.ModeCharDevice }

func TestProgressShowsOnATerminalAlone(t *testing.T) {
	slow := plain.with(func(f *fake) { f.Pause = 160 * time.Millisecond })
	piped := make(chan outcome)
	go func() { piped <- slow.call("-n 1 -j 1") }()
	screen := new(terminal)
	slow.command(screen, screen).Run([]string{"-n", "1", "-j", "1"})
	if got := screen.String(); !strings.Contains(got, "% done in ") || !strings.HasSuffix(got, " \r55\n") {
		t.Errorf("the terminal got %q", got)
	}
	(<-piped).expect(t, done, "55\n", "")
}
