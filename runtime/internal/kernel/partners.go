package kernel

import (
	"slices"

	"github.com/c2gen/c2gen/internal/plan"
)

// A partner is some elements of one class, as the focus meets them.
type partner struct {
	class, count int
	held         int // where the state holds it singly, or -1
	meeting      *plan.Meeting
	feeders      int  // the elements from here on that can feed the focus
	quiet        bool // from here on nothing happens to a focus that is full
}

// meet adds a partner of the focus.
func (r *search) meet(focus, stepSet, class, count, held int) {
	if count == 0 || class < 0 {
		return
	}
	index := r.Pairs[stepSet][r.Classes[focus].Look][r.Classes[class].Look]
	meeting := &r.Meetings[index]
	if meeting.Plain == plan.One && len(meeting.Options) == 0 {
		return
	}
	// Where the partner is never fed, its class does not matter.
	for i := 0; r.oneSided[index] && i < len(r.partners); i++ {
		if r.partners[i].meeting == meeting {
			r.partners[i].count += count
			return
		}
	}
	r.partners = append(r.partners, partner{class: class, count: count, held: held, meeting: meeting})
}

// explore calls arrive for each way in which the focus can meet its partners.
func (r *search) explore(focus int, c coef) {
	feeders, quiet := 0, true
	for i := range slices.Backward(r.partners) {
		p := &r.partners[i]
		feeds := false
		for _, o := range p.meeting.Options {
			if r.Classes[p.class].Next[o.Other] != plan.Dead {
				feeds, quiet = feeds || o.Focus != 0, quiet && o.Focus != 0
			}
		}
		quiet = quiet && p.meeting.Plain == plan.One
		if feeds {
			feeders += p.count
		}
		p.feeders, p.quiet = feeders, quiet
	}
	r.spend(1 + len(r.partners))
	r.visit(0, focus, c)
	r.partners = r.partners[:0]
}

// visit goes through the partners from i on. The loop lets each feed nothing, and feed tries the rest.
func (r *search) visit(i, focus int, c coef) {
	class := &r.Classes[focus]
	for ; i < len(r.partners); i++ {
		p := &r.partners[i]
		if p.quiet && r.full[focus] {
			break
		}
		if class.Lack > p.feeders {
			return
		}
		r.feed(i, 0, p.count, focus, c)
		if p.meeting.Plain == plan.Zero {
			return
		}
		c = r.factors.power(c, p.meeting.Plain, p.count)
	}
	if class.SettleWeight != plan.Zero {
		r.arrive(class.Settled, r.factors.power(c, class.SettleWeight, 1))
	}
}

// feed lets at least one of the elements left of partner i take an option from the given one on.
func (r *search) feed(i, from, left, focus int, c coef) {
	p := &r.partners[i]
	options, plain := p.meeting.Options, p.meeting.Plain
	for option := from; option < len(options); option++ {
		o, last := &options[option], option+1 == len(options)
		becomes, taken, fed := r.Classes[p.class].Next[o.Other], 0, focus
		for becomes != plan.Dead && taken < left {
			fed = r.Classes[fed].Next[o.Focus]
			if fed == plan.Dead {
				break
			}
			taken++
			r.change(p, p.class, becomes, 1)
			if last && plain == plan.Zero && taken < left {
				continue
			}
			chosen := r.factors.power(r.factors.choose(c, left, taken), o.Weight, taken)
			if !last && taken < left {
				r.feed(i, option+1, left-taken, fed, chosen)
			}
			if plain != plan.Zero || taken == left {
				r.visit(i+1, fed, r.factors.power(chosen, plain, left-taken))
			}
		}
		r.spend(1 + taken)
		if taken > 0 {
			r.change(p, becomes, p.class, taken)
		}
	}
}

func (r *search) change(p *partner, from, to, count int) {
	if p.held >= 0 {
		r.held[p.held] = uint32(to)
		return
	}
	r.add(from, -count)
	r.add(to, count)
}
