// Package encode removes the quantifiers of a normal form: directly, as
// counters, or by the rules of Tóth and Kuželka (arXiv 2404.12905).
package encode

import (
	"slices"

	"github.com/c2gen/c2gen/internal/form/poly"
	"github.com/c2gen/c2gen/passes/internal/logic"
	"github.com/c2gen/c2gen/passes/internal/lower"
)

// A Sentence is a set of clauses that hold for all x and y, with what must be
// counted beside them.
type Sentence struct {
	Preds      []*logic.Pred
	Clauses    []*logic.Node
	Counters   []Counter
	Statistics []logic.Statistic

	// The rest is for the paper's encodings.
	Targets     []Target
	Overcount   poly.Poly // each element was counted so many times
	Choices     []int     // each structure was counted C(n, k) times, for each k here
	From, Below int       // the sizes served; Below is 0 for no end
}

// A Counter counts, for each x, the y with Feed(x, y).
type Counter struct {
	Feed        *logic.Pred
	Quantifiers []lower.Quantifier
}

// A Target fixes the value of a statistic.
type Target struct {
	Statistic int
	Value     poly.Poly
	Least     bool // no structure has a smaller one
}

func newSentence(n *lower.Normal) *Sentence {
	return &Sentence{
		Preds: slices.Clone(n.Preds), Clauses: slices.Clone(n.Clauses),
		Statistics: slices.Clone(n.Statistics), Overcount: poly.One,
	}
}

// Direct keeps the quantifiers, with one counter for each distinct body.
func Direct(b *logic.Builder, n *lower.Normal) *Sentence {
	s := newSentence(n)
	for _, q := range n.Quantifiers {
		feed := b.Name("feed", q.Body, 2)
		i := slices.IndexFunc(s.Counters, func(c Counter) bool { return c.Feed == feed })
		if i < 0 {
			i, s.Counters = len(s.Counters), append(s.Counters, Counter{Feed: feed})
			s.Preds = append(s.Preds, feed)
			s.Clauses = append(s.Clauses, b.Iff(b.Atom(feed, logic.X, logic.Y), q.Body))
		}
		s.Counters[i].Quantifiers = append(s.Counters[i].Quantifiers, q)
	}
	return s
}
