package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/sharedtest"
)

// texts returns the words in a picture, or an error if it is not well-formed XML.
func texts(svg []byte) (all []string, err error) {
	for dec := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := dec.Token()
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		if text, ok := token.(xml.CharData); ok {
			all = append(all, string(text))
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const odd = `"><script>alert('&')</script>%s`
	p := Plot{Title: odd, X: Axis{Label: odd, Ticks: []Tick{{1, odd}}}, Y: Axis{Label: odd},
		Series: []Series{{Name: odd, X: []float64{0, 2}, Y: []float64{0, 1}}}, Rules: []Rule{{Name: odd}}}
	svg := Stack(p, p)
	all, err := texts(svg)
	if n := strings.Count(strings.Join(all, ""), odd); err != nil || n != 12 || bytes.Contains(svg, []byte("<script")) {
		t.Errorf("the text appears %d times, %v:\n%s", n, err, svg)
	}
}

func TestLinesLandOnTheirValuesAndBreakAtGaps(t *testing.T) {
	var c canvas
	p := painter{&c, &scale{low: 0, high: 4, from: 10, to: 50}, &scale{axis: Axis{Log: true}, low: 0, high: 2, from: 100, to: 0}, 99}
	p.line(Series{X: []float64{0, 1, 2, 3, 4}, Y: []float64{1, 100, -1, 10, 1}}, style{})
	// In quarter pixels: (10, 100) to (20, 0), and then (40, 50) to (50, 100).
	if want := `d="M0 0m40 400l40-400m80 200l40 200"`; !strings.Contains(c.String(), want) {
		t.Errorf("got %s, want %s", &c, want)
	}
}

func TestTicks(t *testing.T) {
	for want, axis := range map[string]Axis{
		"−0.4 −0.2 0 0.2":         {Min: -0.45, Max: 0.3},
		"0 1 2":                   {Max: 2, Whole: true},
		"0.01 0.1 1 10":           {Min: 0.004, Max: 30, Log: true},
		"0.5 1 2 5":               {Min: 0.4, Max: 6, Log: true},
		"10⁻⁶ 10⁻³ 10⁰ 10³ 10⁶":   {Min: 1e-7, Max: 1e7, Log: true},
		"100.000 100.002 100.004": {Min: 100, Max: 100.0055},
	} {
		s := newScale(axis)
		s.settle(0)
		var labels []string
		for _, tick := range s.ticks(5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has the ticks %s, want %s", axis, got, want)
		}
	}
}

func TestThinningKeepsTheExtremes(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-9, 9), 1, 300).Draw(t, "values")
		limit := rapid.IntRange(2, 50).Draw(t, "limit")
		keep := thin(values, limit)
		var kept []float64
		for _, i := range keep {
			kept = append(kept, values[i])
		}
		if len(keep) > limit+1 || !slices.IsSorted(keep) || slices.Max(kept) != slices.Max(values) || slices.Min(kept) != slices.Min(values) {
			t.Fatalf("kept %v", keep)
		}
	})
}

func TestHistogram(t *testing.T) {
	s := Histogram("", []float64{0.2, 0.9, math.NaN(), 1, 3.7})
	if !slices.Equal(s.X, []float64{0.5, 1.5, 2.5, 3.5}) || !slices.Equal(s.Y, []float64{2, 1, 0, 1}) {
		t.Errorf("bins at %v hold %v", s.X, s.Y)
	}
}

func TestAnyNumbersGiveAWellFormedPicture(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-2, 2), rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1)}))
	numbers := rapid.SliceOfN(number, 0, 6)
	sharedtest.Property(t, func(t *rapid.T) {
		p := Plot{Title: rapid.String().Draw(t, "title"), X: Axis{Log: rapid.Bool().Draw(t, "log x")}, Y: Axis{Log: rapid.Bool().Draw(t, "log y")},
			Rules: []Rule{{At: number.Draw(t, "rule")}},
			Series: []Series{Histogram("", numbers.Draw(t, "counted")), {Name: "dc", Kind: Kind(rapid.IntRange(0, 3).Draw(t, "kind")),
				X: numbers.Draw(t, "x"), Y: numbers.Draw(t, "y"), Low: numbers.Draw(t, "low"), High: numbers.Draw(t, "high")}}}
		if rapid.Bool().Draw(t, "heat") {
			p.Heat = &Heat{Rows: [][]float64{numbers.Draw(t, "row")}, High: number.Draw(t, "top"), Ramp: Diverging}
		}
		svg := p.SVG()
		if _, err := texts(svg); err != nil || len(svg) > 20000 || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) {
			t.Fatalf("%v in %s", err, svg)
		}
	})
}
