package ir

import (
	"strings"
	"testing"
)

func TestErrorShowsThePlace(t *testing.T) {
	long := strings.Repeat("a", 100)
	for _, c := range []struct {
		text string
		pos  Pos
		want string
	}{
		{"P(x)", Pos{}, "f.c2: bad"},
		{"one\nP(x) &\n", Pos{2, 7}, "f.c2:2:7: bad\nP(x) &\n      ^"},
		{"友達(x) ?", Pos{1, 7}, "f.c2:1:7: bad\n友達(x) ?\n        ^"},
		{long + "?" + long, Pos{1, 101}, "f.c2:1:101: bad\n…" + long[:80] + "?" + long[:79] + "…\n" + strings.Repeat(" ", 81) + "^"},
	} {
		if got := (Source{"f.c2", c.text}).Errorf(c.pos, "bad").Error(); got != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
}
