package plot

import (
	"bytes"
	"encoding/xml"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

type picture struct {
	Title string `xml:"title"`
	Texts []struct {
		Markup string `xml:",innerxml"`
	} `xml:"text"`
	Rects []struct {
		X      float64 `xml:"x,attr"`
		Y      float64 `xml:"y,attr"`
		Height string  `xml:"height,attr"`
	} `xml:"rect"`
	Dots []struct {
		X float64 `xml:"cx,attr"`
		Y float64 `xml:"cy,attr"`
	} `xml:"circle"`
}

func read(t rapid.TB, svg []byte) (p picture) {
	if err := xml.Unmarshal(svg, &p); err != nil || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
		t.Fatalf("%v in\n%s", err, svg)
	}
	return p
}

func valuesOf(numbers ...float64) (values []Value) {
	for _, x := range numbers {
		values = append(values, Value{int(max(-1, min(1, x*1e300))), math.Log10(math.Abs(x))})
	}
	return values
}

var anyValues = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Value {
	size := rapid.SampledFrom([]float64{0, 1, 9, 300000}).Draw(t, "size")
	return Value{rapid.IntRange(-1, 1).Draw(t, "sign"), size * rapid.Float64Range(-1, 1).Draw(t, "log")}
}), 1, 60)

func TestCurveKeepsValuesInOrderAndInTheFrame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := anyValues.Draw(t, "values")
		p := read(t, Curve("title", 5, values))
		if len(p.Dots) != len(values) || len(p.Texts) > 40 {
			t.Fatalf("%d dots and %d labels", len(p.Dots), len(p.Texts))
		}
		heights := map[float64]float64{}
		var across []float64
		for _, dot := range p.Dots {
			if dot.X < left || dot.X > right || dot.Y < top || dot.Y > bottom {
				t.Fatalf("%+v is outside the frame", dot)
			}
			heights[dot.X], across = -dot.Y, append(across, dot.X)
		}
		slices.Sort(across)
		for i := 1; i < len(values); i++ {
			a, b := values[i-1], values[i]
			common := max(a.Log10, b.Log10)
			if (b.over(common)-a.over(common))*(heights[across[i]]-heights[across[i-1]]) < 0 {
				t.Fatalf("%+v and %+v are drawn in the wrong order", a, b)
			}
		}
	})
}

func TestAnyDistributionIsDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shares := anyValues.Draw(t, "shares")
		names := []string{"A", "B", "C"}[:rapid.IntRange(1, 3).Draw(t, "predicates")]
		var sizes [][]int
		for row := range shares {
			sizes = append(sizes, []int{2 * row, row % 7, 4}[:len(names)])
		}
		for _, bar := range read(t, Distribution("title", names, sizes, shares)).Rects[1:] {
			if bar.X < left || bar.X > right || bar.Y < top || bar.Y > bottom {
				t.Fatalf("%+v is outside the frame", bar)
			}
		}
	})
}

func TestBarsAndLabels(t *testing.T) {
	p := read(t, Distribution("<a> & \x00\xff", []string{"</text>"}, [][]int{{0}, {1}}, valuesOf(0.4, 0.6)))
	if p.Title != "<a> & \uFFFD\uFFFD" || p.Texts[1].Markup != "|&lt;/text&gt;|" {
		t.Errorf("names came out as %+v", p)
	}
	if p.Rects[1].Height != "236.00" || p.Rects[2].Height != "354.00" {
		t.Errorf("bars are %+v", p.Rects[1:])
	}
	if huge := Curve("", 0, []Value{{1, 0}, {1, 300000}}); !bytes.Contains(huge, []byte(">300000</tspan>")) {
		t.Errorf("no tick at 10^300000 in\n%s", huge)
	}
}

func TestOnlyOurOwnFilesAreReplaced(t *testing.T) {
	dir := t.TempDir()
	ours, theirs := filepath.Join(dir, "ours.svg"), filepath.Join(dir, "theirs.svg")
	if err := os.WriteFile(theirs, []byte("<svg/>"), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, title := range []string{"first", "second"} {
		if err := Write(ours, Curve(title, 0, valuesOf(1))); err != nil {
			t.Fatal(err)
		}
	}
	for _, name := range []string{theirs, dir, filepath.Join(dir, "absent", "a.svg"), filepath.Join(theirs, "a.svg")} {
		if err := CheckPath(name); err == nil || !strings.Contains(err.Error(), name) || Write(name, nil) == nil {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := CheckPath(filepath.Join(dir, "new.svg")); err != nil {
		t.Error(err)
	}
	drawn, _ := os.ReadFile(ours)
	kept, _ := os.ReadFile(theirs)
	if entries, _ := os.ReadDir(dir); read(t, drawn).Title != "second" || string(kept) != "<svg/>" || len(entries) != 2 {
		t.Errorf("the folder holds %v, with %q", entries, kept)
	}
}
