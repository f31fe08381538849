package command

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math/big"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/c2gen/c2gen/internal/plan"
	"github.com/c2gen/c2gen/runtime/internal/bigmath"
	"github.com/c2gen/c2gen/runtime/internal/engine"
	"github.com/c2gen/c2gen/runtime/internal/number"
	"github.com/c2gen/c2gen/runtime/internal/solve"
)

// A fake is a program with one job a size. Unit u gives n·(u+1), and the
// value is the sum of the units.
type fake struct {
	Program  plan.Program `json:"-"` // a process has that of plain
	Units    int
	Cost     float64       // of a unit, for each element
	Retries  int           // how often each job asks for more precision
	Pause    time.Duration // in each unit
	Log      string        // a file that gets "run U" and "add U" lines
	Panic    bool
	Resident int64
}

var plain = fake{Program: plan.Program{Name: "sum", Fingerprint: "1234"}, Units: 10, Cost: 1}

func (f fake) with(change func(*fake)) fake {
	change(&f)
	return f
}

func (f fake) jobs(ctx context.Context, b solve.Basis, r engine.Request) iter.Seq2[*solve.Job, error] {
	return func(yield func(*solve.Job, error) bool) {
		for n := r.From; n <= r.To && yield(f.job(ctx, b, r, n, 0)); n++ {
		}
	}
}

// job is known to a checkpoint by a real job that has nothing to do.
func (f fake) job(ctx context.Context, b solve.Basis, r engine.Request, n, attempt int) (_ *solve.Job, err error) {
	units := &fakeJob{fake: f, n: n}
	j := &solve.Job{Work: units, From: n, To: n, Digits: 7, Notes: []string{"a note"}, MayRetry: f.Retries > 0, Finish: units.finish}
	if attempt < f.Retries {
		j.Finish = func(ctx context.Context) ([]engine.Result, *solve.Job, error) {
			retry, err := f.job(ctx, b, r, n, attempt+1)
			return nil, retry, err
		}
	}
	if b.Checkpoint != nil {
		spec := plan.Job{From: n, To: n, RootOrder: 1, Stride: 1, Precision: attempt}
		j.Record, err = b.Checkpoint.Record(ctx, engine.New(engine.NewProblem(b.Program, r).Needs(ctx, n, n), spec, nil), attempt)
	}
	return j, err
}

func (f fake) command(stdout, stderr io.Writer) Command {
	return Command{Program: &f.Program, Source: f.jobs, Stdout: stdout, Stderr: stderr, Resident: func() int64 { return f.Resident }}
}

type fakeJob struct {
	fake   fake
	n, sum int
}

func (j *fakeJob) Cover(unit int) string                { return strconv.Itoa(unit) }
func (j *fakeJob) Prepare(context.Context, []int) error { return nil }
func (j *fakeJob) Units() int                           { return j.fake.Units }
func (j *fakeJob) Cost(int) float64                     { return j.fake.Cost * float64(j.n) }
func (j *fakeJob) Memory() (shared, least, most int64)  { return int64(j.n) << 20, 1 << 20, 4 << 20 }

func (j *fakeJob) Run(ctx context.Context, unit int, _ int64) ([]byte, error) {
	if j.fake.Panic {
		panic("a fault")
	}
	if err := j.log("run", unit); err != nil {
		return nil, err
	}
	select {
	case <-time.After(j.fake.Pause):
		return strconv.AppendInt(nil, int64(j.n*(unit+1)), 10), nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (j *fakeJob) Add(unit int, result []byte) error {
	term, err := strconv.Atoi(string(result))
	if err != nil {
		return err
	}
	j.sum += term
	return j.log("add", unit)
}

func (j *fakeJob) log(event string, unit int) error {
	if j.fake.Log == "" {
		return nil
	}
	file, err := os.OpenFile(j.fake.Log, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, _ = fmt.Fprintln(file, event, unit)
	return file.Close()
}

func (j *fakeJob) finish(context.Context) ([]engine.Result, *solve.Job, error) {
	whole := func(x int) number.Number { return number.ScaledBy(bigmath.Calc{}, big.NewInt(int64(x)), nil, nil) }
	r := engine.Result{N: j.n, Count: whole(j.sum)}
	if j.sum == 0 {
		return []engine.Result{r}, nil, nil
	}
	for i := range j.fake.Program.Queries {
		r.Queries = append(r.Queries, number.Ratio(whole(i+1), whole(3)))
	}
	if columns := len(j.fake.Program.Distribution); columns > 0 {
		for size, weight := range []int{1, j.sum - 1} {
			r.Distribution = append(r.Distribution, engine.Row{
				Sizes: []int{size, j.n}[:columns], Weight: whole(weight), Probability: number.Ratio(whole(weight), r.Count),
			})
		}
	}
	return []engine.Result{r}, nil, nil
}

const fakeVariable = "C2GEN_TEST_FAKE"

// TestMain makes the test binary a generated command when asked to.
func TestMain(m *testing.M) {
	if description := os.Getenv(fakeVariable); description != "" {
		f := plain
		if err := json.Unmarshal([]byte(description), &f); err != nil {
			panic(err)
		}
		os.Exit(f.command(os.Stdout, os.Stderr).Run(os.Args[1:]))
	}
	os.Exit(m.Run())
}

// process prepares a real process; a prefix may wrap it.
func (f fake) process(t *testing.T, args string, prefix ...string) *exec.Cmd {
	self, err := os.Executable()
	must(t, err)
	description, err := json.Marshal(f)
	must(t, err)
	words := append(append(prefix, self), strings.Fields(args)...)
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = append(os.Environ(), fakeVariable+"="+string(description), "GORACE=atexit_sleep_ms=0")
	cmd.Stdout, cmd.Stderr = new(bytes.Buffer), new(bytes.Buffer)
	return cmd
}

// An outcome is how a command ended.
type outcome struct {
	status         int
	stdout, stderr string
}

func (f fake) call(args string) outcome {
	var stdout, stderr strings.Builder
	status := f.command(&stdout, &stderr).Run(strings.Fields(args))
	return outcome{status, stdout.String(), stderr.String()}
}

func wait(cmd *exec.Cmd) outcome {
	_ = cmd.Wait() // the status tells
	return outcome{cmd.ProcessState.ExitCode(), fmt.Sprint(cmd.Stdout), fmt.Sprint(cmd.Stderr)}
}

// expect wants exactly that output, and messages that hold the given text:
// none at all if it is empty.
func (o outcome) expect(t *testing.T, status int, stdout, message string) {
	t.Helper()
	if o.status != status || o.stdout != stdout || !strings.Contains(o.stderr, message) || message == "" && o.stderr != "" {
		t.Errorf("got %#v\nwant status %d, output %q and message %q", o, status, stdout, message)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
