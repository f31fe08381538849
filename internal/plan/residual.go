package plan

// Residual is the kernel that handles one element, the focus, at a time. A state
// is a histogram of the other elements' classes, and the focus chooses its
// partners by class.
type Residual struct {
	Mode     Mode      `json:"Mode"`
	Starts   []Start   `json:"Starts"`
	Classes  []Class   `json:"Classes"` // the removing mode takes its focus from the first that it can
	Meetings []Meeting `json:"Meetings"`
	// Pairs[k][a][b] is the meeting of a focus of look a with an element of look
	// b, where the steps that hold between the two are StepSets[k].
	Pairs    [][][]int `json:"Pairs"`
	StepSets []int     `json:"Kinds"` // bit 2i: the later is Steps[i] after the earlier; bit 2i+1: the reverse
	Steps    []Step    `json:"Steps"`
	// AnyOrder lets the adding mode take the groups one after another.
	AnyOrder bool `json:"AnyOrder"`
	// Columns, in the mode ByArcs, has for each start the class of a second half, which is Done from
	// the outset and which its own first half meets too. It is Gone for an element that stays whole.
	Columns []int `json:"Columns,omitzero"`
	// Staged lets the focus meet a few classes at a time, with states in between. The adding mode has no stages.
	Staged bool `json:"Staged,omitzero"`
}

// MostClasses limits the classes of the residual kernel, so that a state's entry fits one word.
const MostClasses = 1 << 12

// Mode says which elements the residual kernel's states describe.
type Mode uint8

// The modes.
const (
	Adding   Mode = iota // those placed so far; the focus is the next in order
	Removing             // those not yet settled; the focus leaves
	ByArcs               // all; the focus settles its own arcs, and stays
)

// A Step is the relation y = x + Offset, modulo n if Cyclic.
type Step struct {
	Offset int  `json:"Offset"`
	Cyclic bool `json:"Cyclic"`
}

// StepsAt returns the steps that hold between two of n elements at a distance.
func StepsAt(steps []Step, distance, n int) int {
	stepSet := 0
	for i, s := range steps {
		if s.Offset == distance || s.Cyclic && (distance-s.Offset)%n == 0 {
			stepSet |= 1 << (2 * i)
		}
		if s.Cyclic && (distance+s.Offset)%n == 0 {
			stepSet |= 2 << (2 * i)
		}
	}
	return stepSet
}

// A Start is a cell: the class in which an element of a group begins.
type Start struct {
	Group  int    `json:"Group"`
	Class  int    `json:"Class"`
	Weight Weight `json:"Weight" plan:"weight"`
}

// What an element becomes, besides a class.
const (
	Dead = -1 // it can meet its counts no more
	Gone = -2 // it no longer matters
)

// Never is the Lack, or the Wants, of a class that no feeds can satisfy.
const Never = 1 << 30

// A Class is a look, which is all that pairs see of a cell, together with what the counters still accept.
type Class struct {
	Look int   `json:"Row"`
	Next []int `json:"Next"` // the class after each feed
	Lack int   `json:"Lack"` // the fewest feeds before it can settle or, once Done, end

	// Settled is the class after its turn as the focus, or on leaving the reach
	// of the steps. That costs SettleWeight.
	Settled      int    `json:"Settled"`
	SettleWeight Weight `json:"Toll" plan:"weight"`

	Final Weight `json:"Final" plan:"weight"` // for an element that ends in this class
	Done  bool   `json:"Done"`                // it has been the focus
	Once  bool   `json:"Once"`                // further elements of the class change nothing

	// Only stages read the rest.
	Wants int `json:"Wants,omitzero"` // the fewest turns of others that must feed it
	// With fewer than LikeBelow meetings ahead, nothing tells it from the earlier class Like.
	Like      int `json:"Like,omitzero"`
	LikeBelow int `json:"LikeBelow,omitzero"`
}

// A Meeting lists what can happen between the focus and one other element.
type Meeting struct {
	Plain   Weight   `json:"Plain" plan:"weight"` // neither is fed
	Options []Option `json:"Options"`
}

// An Option feeds counters. Feed 0 is none.
type Option struct {
	Focus  int    `json:"Focus"`
	Other  int    `json:"Other"`
	Weight Weight `json:"Weight" plan:"weight"`
}
