package planner

import (
	"encoding/binary"
	"slices"

	"github.com/c2gen/c2gen/internal/form/table"
	"github.com/c2gen/c2gen/internal/plan"
)

// GainsByStages reports whether the focus of a kernel that removes elements can have many choices.
// With few, the plain search is as quick, and its moves need no unpacking.
func GainsByStages(k *plan.Residual) bool {
	// Past mostClasses a packed state may be longer than a list of its classes.
	const fewChoices, mostClasses = 20, 1024
	return len(k.Classes) <= mostClasses && choices(k) > fewChoices
}

// Stage lets the focus meet its partners in stages. With a horizon, classes
// that the meetings ahead cannot tell apart are joined too.
func Stage(k *plan.Residual, horizon bool) {
	k.Staged = true
	findWants(k)
	if horizon {
		findLikes(k)
	}
}

// feedsOf returns the feeds that some meeting gives to the focus, and those that one gives to its partner.
func feedsOf(k *plan.Residual) (focus, other []int) {
	for _, m := range k.Meetings {
		for _, o := range m.Options {
			focus, other = append(focus, o.Focus), append(other, o.Other)
		}
	}
	distinct := func(feeds []int) []int {
		slices.Sort(feeds)
		return slices.DeleteFunc(slices.Compact(feeds), func(feed int) bool { return feed == 0 })
	}
	return distinct(focus), distinct(other)
}

// choices returns about the most ways in which a focus can choose its partners by class.
func choices(k *plan.Residual) float64 {
	focusFeeds, otherFeeds := feedsOf(k)
	var room func(class int) int
	room = table.Memo(func(class int) int {
		most := 0
		for _, feed := range focusFeeds {
			if next := k.Classes[class].Next[feed]; next >= 0 {
				most = max(most, 1+room(next))
			}
		}
		return most
	})
	partners, most := 0, 0
	held := map[int]bool{}
	var hold func(class int)
	hold = func(class int) {
		if class < 0 || held[class] {
			return
		}
		held[class], most = true, max(most, room(class))
		for _, feed := range otherFeeds {
			if next := k.Classes[class].Next[feed]; next != plan.Dead {
				partners++
				hold(next)
			}
		}
	}
	for _, start := range k.Starts {
		hold(start.Class)
	}
	for class, c := range k.Classes {
		if c.Done {
			hold(class)
		}
	}
	// A focus that is not fed has no end to its choices.
	if slices.ContainsFunc(k.Meetings, func(m plan.Meeting) bool {
		return slices.ContainsFunc(m.Options, func(o plan.Option) bool { return o.Focus == 0 })
	}) {
		most = max(most, partners)
	}
	ways := 1.0
	for i := 1; i <= most; i++ {
		ways = ways * float64(partners+i) / float64(i)
	}
	return ways
}

// findWants counts the turns of others that must feed each class. By arcs, its own turn comes on top.
func findWants(k *plan.Residual) {
	focusFeeds, otherFeeds := feedsOf(k)
	var wants func(class int) int
	wants = table.Memo(func(class int) int {
		switch {
		case class == plan.Dead:
			return plan.Never
		case class == plan.Gone:
			return 0
		case k.Mode == plan.Removing || k.Classes[class].Done:
			return k.Classes[class].Lack
		}
		c, least := k.Classes[class], plan.Never
		if c.SettleWeight != plan.Zero {
			least = wants(c.Settled)
		}
		for _, feed := range focusFeeds {
			least = min(least, wants(c.Next[feed]))
		}
		for _, feed := range otherFeeds {
			least = min(least, 1+wants(c.Next[feed]))
		}
		return least
	})
	for class := range k.Classes {
		k.Classes[class].Wants = wants(class)
	}
}

// findLikes parts the classes by what they weigh after no more meetings, after at most one, and so on, as
// Moore's algorithm does. An element whose own arcs are yet to come has meetings past any count of turns.
func findLikes(k *plan.Residual) {
	const mostRounds = 256
	const dead, gone = 0, 1
	var blocks []int // of each class, in the round before
	for ahead, count := 0, 0; ahead < mostRounds; ahead++ {
		numbers, first, next := table.Numbering[string]{"dead": dead, "gone": gone}, map[int]int{}, make([]int, len(k.Classes))
		alive := 0
		for i := range k.Classes {
			c := &k.Classes[i]
			if c.Wants > ahead {
				continue
			}
			alive++
			words := []int{c.Look, c.Final}
			if k.Mode == plan.ByArcs && !c.Done {
				words = append(words, -1, i)
			}
			for _, fed := range c.Next {
				switch {
				case ahead == 0:
				case fed == plan.Dead:
					words = append(words, dead)
				case fed == plan.Gone:
					words = append(words, gone)
				default:
					words = append(words, blocks[fed])
				}
			}
			key := []byte{0}
			for _, word := range words {
				key = binary.AppendVarint(key, int64(word))
			}
			block, isNew := numbers.Of(string(key))
			if isNew {
				first[block] = i
			} else {
				c.Like, c.LikeBelow = first[block], ahead+1
			}
			next[i] = block
		}
		if alive+len(numbers) == count {
			return
		}
		blocks, count = next, alive+len(numbers)
	}
}
