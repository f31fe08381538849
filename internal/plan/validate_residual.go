package plan

import "slices"

func (m *Method) validateResidual() {
	k := m.Residual
	within("a mode", 0, int(ByArcs), int(k.Mode))
	within("the number of classes", 0, MostClasses, len(k.Classes))
	hasLength("a table", max(len(k.StepSets), 1), k.Pairs)
	for _, step := range k.Steps {
		within("a step", 1, mostCount, step.Offset)
	}
	for _, matrix := range k.Pairs {
		indexes("a meeting", k.Meetings, slices.Concat(matrix...)...)
	}
	for _, s := range k.Starts {
		indexes("a group", m.Groups, s.Group)
		within("a class", Gone, len(k.Classes)-1, s.Class)
		m.hasWeights(s.Weight)
	}
	if k.Staged {
		within("the mode of stages", int(Removing), int(ByArcs), int(k.Mode))
	}
	if len(k.Columns) > 0 {
		within("the mode of columns", int(ByArcs), int(ByArcs), int(k.Mode))
		hasLength("the list of columns", len(k.Starts), k.Columns)
		within("a class", Gone, len(k.Classes)-1, k.Columns...)
	}
	for i, c := range k.Classes {
		if c.LikeBelow != 0 {
			within("a number of meetings", 1, mostCount, c.LikeBelow)
			within("an earlier class", 0, i-1, c.Like)
		}
		within("a number of turns", 0, Never, c.Wants)
		within("a class", Gone, len(k.Classes)-1, append(c.Next, c.Settled)...)
		hasLength("a class's feeds", len(k.Classes[0].Next), c.Next)
		for _, row := range slices.Concat(k.Pairs...) {
			indexes("a look", row, c.Look)
		}
		m.hasWeights(c.SettleWeight, c.Final)
	}
	for _, meeting := range k.Meetings {
		m.hasWeights(meeting.Plain)
		for _, o := range meeting.Options {
			m.hasWeights(o.Weight)
			if len(k.Classes) > 0 {
				indexes("a feed", k.Classes[0].Next, o.Focus, o.Other)
			}
		}
	}
}
