package kernel

import (
	"math"
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A tilted box is one of wanted powers k, with the torus |z| = e^tilt on which they are typical. Let F be the product with the absolute
// values of its coefficients. Its terms at e^tilt, over F there, are a distribution of k, and Chernoff's bound confines
// that to a window. Any tilt gives a right result, and only its accuracy rests on the search. Logarithms are natural here.
type tilted struct {
	*plan.Torus
	times     []float64   // the exponents
	logs      [][]float64 // of the terms' absolute values: at first at 1, and in the end as shares of their sum at the tilt
	low, high []int
	tilt      []float64

	bound   float64   // on the sum of the box, by F
	typical float64   // about how far below that it is
	slack   float64   // bounds the rounding in any logarithm of the product
	blur    []float64 // for each power, the rounding in a sum of its shares
	from    []int64   // the windows
	points  []int     // their lengths, which are odd
	tails   float64   // the share of the distribution outside them is below e^-tails
	floor   float64   // a point is skipped where the product is below so much of F
}

const mostTorusPoints = 1 << 20

func newTilted(k *plan.Torus, weights *realWeights, vector []int, axes, bits int) *tilted {
	t := &tilted{Torus: k, low: vector[1:][:axes], high: vector[1+axes:][:axes], tilt: make([]float64, axes)}
	for _, power := range k.Powers {
		times, _ := power.Exponent.At(vector[0]).Float64()
		var logs []float64
		for _, term := range power.Terms {
			logs = append(logs, weights.logs[term.Weight].Float()*math.Ln2)
		}
		t.times, t.logs = append(t.times, times), append(t.logs, logs)
	}
	if slices.Min(t.times) < 0 {
		Refuse(plan.SizeLimit, "try another n", "at n = %d a polynomial divides the value", vector[0])
	}
	t.findTilt()
	t.normalise()
	if !(t.slack < 4) {
		Refuse(plan.SizeLimit, "try a smaller n", "at n = %d the terms are too large to be compared", vector[0])
	}
	wanted := float64(bits+2)*math.Ln2 + t.typical
	t.tails, t.floor = wanted+math.Log(2), -wanted
	for axis := range axes {
		from, to := -t.reach(axis, -1), t.reach(axis, 1)
		if to-from > mostTorusPoints {
			Refuse(plan.SizeLimit, fewerPoints, "at n = %d a marker needs over %d points", vector[0], mostTorusPoints)
		}
		t.from, t.points = append(t.from, int64(from)), append(t.points, int(to-from+1)|1)
		t.floor -= t.lebesgue(axis)
	}
	return t
}

const fewerPoints = "try a smaller n, or fewer digits"

// lebesgue bounds the logarithm of the sum of an axis's weights, each of which is at most 1/j at the angles ±j.
func (t *tilted) lebesgue(axis int) float64 { return math.Log(3 + 2*math.Log(float64(t.points[axis]))) }

// lost returns the logarithm of what the points that are kept can be off by: what the tails have, twice, and the skipped points.
func (t *tilted) lost() float64 {
	skipped := t.floor
	for axis := range t.points {
		skipped += t.lebesgue(axis)
	}
	return t.bound + max(math.Log(2)-t.tails, skipped) + math.Log(2)
}

// shares returns those of a power's terms at a point, and the logarithm of their sum.
func (t *tilted) shares(power int, at []float64) (shares []float64, sum float64) {
	shares = slices.Clone(t.logs[power])
	for i, term := range t.Powers[power].Terms {
		for axis, k := range term.Powers {
			shares[i] += float64(k) * at[axis]
		}
	}
	top := slices.Max(shares)
	for _, share := range shares {
		sum += math.Exp(share - top)
	}
	sum = top + math.Log(sum)
	for i := range shares {
		shares[i] -= sum
	}
	return shares, sum
}

// moments returns the mean of k on one axis at a point, and its covariance with that on another.
func (t *tilted) moments(at []float64, axis, other int) (mean, covariance float64) {
	for power, times := range t.times {
		var x, y, xy float64
		shares, _ := t.shares(power, at)
		for i, term := range t.Powers[power].Terms {
			share, k, l := math.Exp(shares[i]), float64(term.Powers[axis]), float64(term.Powers[other])
			x, y, xy = x+share*k, y+share*l, xy+share*k*l
		}
		mean, covariance = mean+times*x, covariance+times*(xy-x*y)
	}
	return mean, covariance
}

// findTilt moves the mean into the box, one axis at a time. It ends on a coarse grid, so that all machines agree.
func (t *tilted) findTilt() {
	const sweeps, halvings, edge = 40, 50, 0.25
	farthest := 64.0
	for _, logs := range t.logs {
		farthest += slices.Max(logs) - slices.Min(logs)
	}
	for sweep, moved := 0, true; moved && sweep < sweeps; sweep++ {
		moved = false
		for axis, before := range t.tilt {
			t.tilt[axis] = 0
			mean, _ := t.moments(t.tilt, axis, axis)
			aim := min(max(mean, float64(t.low[axis])-edge), float64(t.high[axis])+edge)
			for step := farthest / 2; aim != mean && step > farthest/(1<<halvings); step /= 2 {
				t.tilt[axis] += math.Copysign(step, aim-mean)
				mean, _ = t.moments(t.tilt, axis, axis)
			}
			_, variance := t.moments(t.tilt, axis, axis)
			grid := math.Exp2(-math.Ceil(math.Log2(1+max(variance, 0))/2) - 4)
			t.tilt[axis] = math.Round(t.tilt[axis]/grid) * grid
			moved = moved || t.tilt[axis] != before
		}
	}
}

// normalise finds the bound, and turns the logarithms into those of shares.
func (t *tilted) normalise() {
	size, rounding := 0.0, float64(len(t.tilt)+8)*0x1p-48
	for axis, tilt := range t.tilt {
		_, variance := t.moments(t.tilt, axis, axis)
		thinness := max(min(math.Abs(tilt), 1), 1/float64(t.high[axis]-t.low[axis]+1))
		t.typical += math.Log(1 + 2.5*math.Sqrt(max(variance, 0))*thinness)
		corner := min(tilt*float64(t.low[axis]), tilt*float64(t.high[axis]))
		t.bound, size = t.bound-corner, size+math.Abs(corner)
	}
	for power, times := range t.times {
		shares, sum := t.shares(power, t.tilt)
		largest := float64(len(shares) + 8*len(t.tilt))
		for i, term := range t.Powers[power].Terms {
			own := math.Abs(t.logs[power][i])
			for axis, k := range term.Powers {
				own += math.Abs(float64(k) * t.tilt[axis])
			}
			largest = max(largest, own)
		}
		t.logs[power], t.bound, size = shares, t.bound+times*sum, size+times*largest
		t.blur = append(t.blur, largest*rounding)
	}
	t.slack = size * rounding
	t.bound += t.slack
}

// reach returns a number that sign·k passes on an axis only in a small share of the distribution.
func (t *tilted) reach(axis int, sign float64) (reach float64) {
	for power, times := range t.times {
		most := math.Inf(-1)
		for _, term := range t.Powers[power].Terms {
			most = max(most, sign*float64(term.Powers[axis]))
		}
		reach += times * most
	}
	at, allowed := make([]float64, len(t.tilt)), t.tails+math.Log(2*float64(len(t.tilt)))+2*t.slack
	for slope := 64.0; slope > 0x1p-20; slope /= 1.25 {
		at[axis] = sign * slope
		cumulant := 0.0
		for power, times := range t.times {
			_, sum := t.shares(power, at)
			cumulant += times * sum
		}
		reach = min(reach, math.Ceil((cumulant+allowed)/slope+1))
	}
	return reach
}

// expected guesses how many points are kept, as if the product were one Gaussian peak: in all, and on the first axis.
func (t *tilted) expected() (all, first float64) {
	axes, depth := len(t.tilt), -2*t.floor
	matrix := make([][]float64, axes)
	for i := range matrix {
		for j := range axes {
			_, covariance := t.moments(t.tilt, i, j)
			matrix[i] = append(matrix[i], covariance)
		}
		matrix[i][i] += depth / (math.Pi * math.Pi) // an angle is at most π
	}
	all = math.Pow(math.Pi, float64(axes)/2) / math.Gamma(float64(axes)/2+1) / 2
	for i := axes - 1; i >= 0; i-- {
		first = float64(t.points[i]) / (2 * math.Pi) * math.Sqrt(depth/matrix[i][i])
		all *= first
		for j := range i {
			for k := range i {
				matrix[j][k] -= matrix[j][i] * matrix[i][k] / matrix[i][i]
			}
		}
	}
	return all + 1, first + 1
}
