package modular

import (
	"slices"
	"testing"
)

func TestAPathThatFailsItsSelfTestIsReported(t *testing.T) {
	best, _ := ChoosePath("")
	if best == Plain {
		t.Skip("there is no vector path here")
	}
	passing := selfTests[best]
	defer func() { selfTests[best] = passing }()
	before := Dropped(Plain)
	selfTests[best] = func() bool { return false }
	used, err := ChoosePath("")
	if err != nil || used >= best || before != nil || !slices.Equal(Dropped(used), []Path{best}) {
		t.Errorf("got %v, %v, dropping %v", used, err, Dropped(used))
	}
}
