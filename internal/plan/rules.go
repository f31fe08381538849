package plan

// Rules are the choices that shape plans and jobs, and change no result.
type Rules struct {
	Optimisations []string
	Kernels       []string
	// Unasked, the moments kernel is given up sooner: past that, it beats the residual kernel at no n within reach.
	AutoEffort, ForcedEffort Effort

	Prices  Prices
	Cutting Cutting
}

// An Effort limits the planning of the moments kernel.
type Effort struct {
	Terms int // products of terms, in each stage of the algebra
	Axes  int // of the grid
}

// Prices are those of a reference core, AMD Zen 3 on the AVX2 path. Choices
// depend on them and never on the machine, so that all shards of a run agree.
type Prices struct {
	Product     float64 // seconds in one lane of a full block
	LeastLanes  float64 // fewer take as long: a call's overhead and latency
	Float       float64 // seconds of a real product at a few words of precision
	Quad        float64 // seconds of a product in a sum of positive terms, to about 19 digits; with 0, balls serve
	Word        float64 // seconds of an operation on a word of a big integer; with 0, no job is computed on those
	IntegerBits float64 // a shorter result is not priced on them
	Unpruned    float64 // seconds of a job that are not worth a survey of its peaks
	Prime       float64 // seconds to find one
	Rebuild     float64 // seconds to get a digit from residues, times log2 of their number
	Print       float64 // the same, to write it
	ByDigits    bool    // a range pays those two for the digits that it has, and not for its longest value at each size
	ByGroups    bool    // pairs of weight 0 rule out terms within each group of cells, and not across all
	Unit        float64 // seconds to set up a field
	Search      float64 // seconds of one step in a search for states
	Thrift      float64 // a search that looks far dearer than its rival has its trials cut by this share
	Parting     float64 // a search of fewer seconds is not cut into parts; with 0, none is
	TrialMemory float64 // the bytes at which a trial of a search is given up
	AmpleMemory float64 // a method that needs more bytes is avoided, if another is near
}

// Cutting says how fine a job's units are.
type Cutting struct {
	Units      float64 // of a job of one second; they grow as the root of its length
	TrialUnits float64 // of a short job that is stored: a trial on a cluster should reach every shard
	SetupRatio float64 // a part does at least so many times the work that it repeats
	Dealt      int     // with so many size vectors for each part, dealing them whole balances well
	Overhead   int     // see Split
}

// Today holds the rules of new work. They may change freely, since a checkpoint carries its plan and its jobs.
var Today = Rules{
	Optimisations: []string{
		"components", "tangles", "alike", "thresholds", "bodies", "flags", "guards", "exponent", // before there is a table
		"trim", "steps", "merge", "sorts", "pin", "share", "tally", "derive", "degrees", // on tables
		"factor", "cliques", "independent", "sides", "series", "automaton", "symmetry", "elimination", // of kernels
		"rows", "halves", "stages", "horizon", // of the residual kernel
		"taps",      // of the moments kernel
		"fractions", // of irrational weights
		"peaks", "torus", "observe",
		"network", "singles", "spell", // of constants and their facts
	},
	Kernels:      []string{"cells", "residual", "moments", "automaton", "series", "elimination", "peaks", "torus", "network", "graph"},
	AutoEffort:   Effort{Terms: 100_000, Axes: 6},
	ForcedEffort: Effort{Terms: 2_000_000, Axes: 12},

	Prices: Prices{
		Product: 0.33e-9, LeastLanes: 20, Float: 200e-9, Quad: 5e-9, Unit: 20e-6, Search: 22e-9, TrialMemory: 48 << 20, AmpleMemory: 2 << 30,
		Word: 1e-9, IntegerBits: 4000, Prime: 1e-6, Rebuild: 6e-9, Print: 3e-9, ByDigits: true, ByGroups: true,
		Parting: 0.05, Thrift: 0.8, Unpruned: 0.004,
	},
	Cutting: Cutting{Units: 80, TrialUnits: 64, SetupRatio: 16, Dealt: 8, Overhead: 4},
}
