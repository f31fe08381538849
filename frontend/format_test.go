package frontend

import (
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"
)

func TestFormat(t *testing.T) {
	long := strings.Repeat("Long", 10)
	for _, c := range []struct{ name, text, want string }{
		{"f.c2", "\n\n#top \nPARAM k=2.50#why\n\n\n∀x:∀y:((E(x,y))⇒ # within\n  E(y,x)) # after\n\n# last",
			"#top\nparam k = 2.50  #why\n\n# within\nforall x, y: E(x, y) -> E(y, x)  # after\n\n# last\n"},
		{"f.c2", "A&B|not|A|=n*(n-1)/2|exists=1+1 x:P(x)", "(A & B) | ~(|A| = n*(n - 1)/2) | (exists=(1 + 1) x: P(x))\n"},
		{"f.c2", long + "1&" + long + "2&" + long + "3", long + "1 & " + long + "2 &\n  " + long + "3\n"},
		{"f.wfomcs", "# a\n\\forall X: (P(X)) & # b\n\\forall X: (PRED(X,X))\n\nv = 2 # c\n2 -1 P # d\nP(v1)",
			"# a\norder all\nforall X: P(X)  # b\nforall X: X = X + 1\n\nconstant v1\ndomain 2  # c\nweight P = 2\nweight ~P = -1  # d\nP(v1)\n"},
		{"f.mln", "E(X,Y) -> E(Y,X). # a\n-0.5 E(X,Y) # b\nV = 2", "forall X, Y: E(X, Y) -> E(Y, X)  # a\nsoft -0.5: E(X, Y)  # b\ndomain 2\n"},
	} {
		if got, err := Format(c.name, []byte(c.text), nil); got != c.want {
			t.Errorf("%q\n got %q (%v)\nwant %q", c.text, got, err, c.want)
		}
		checkRoundTrip(t, c.name, c.text)
	}
}

func TestCorpusSurvivesFormat(t *testing.T) {
	corpus := os.DirFS("../../shared/corpus")
	if _, err := fs.Stat(corpus, "."); err != nil {
		t.Skip("the corpus is absent:", err)
	}
	files := 0
	err := fs.WalkDir(corpus, ".", func(name string, _ fs.DirEntry, err error) error {
		if ext := path.Ext(name); err != nil || ext != ".c2" && ext != ".mln" && !strings.HasPrefix(ext, ".wfomc") {
			return err
		}
		files++
		data, err := fs.ReadFile(corpus, name)
		checkRoundTrip(t, name, string(data))
		if describe(mustParse(t, "-", string(data))) != describe(mustParse(t, name, string(data))) {
			t.Errorf("%s reads differently without its name", name)
		}
		return err
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
