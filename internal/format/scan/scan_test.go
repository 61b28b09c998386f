package scan

import (
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/sharedtest"
)

func TestSplit(t *testing.T) {
	for line, want := range map[string]string{
		"\t1  2.5 ! 3":     "1|2.5",
		"1,2, 3 = 4":       "1|2|3",
		"96,63":            "96|63",
		"1 100,200,5":      "1|100|200|5",
		"1 1.5,2 3":        "1|1.5|2|3",
		"1 60960,5 0 3,04": "1|60960.5|0|3.04",
		"cellsize 0,014":   "cellsize|0.014",
		"2*0.5 7/ 8":       "0.5|0.5|7",
		"99999999*1":       "99999999*1",
		"m/s":              "m/s",
		"# all comment":    "",
	} {
		if got := strings.Join(split(nil, line), "|"); got != want {
			t.Errorf("%q gives %q, want %q", line, got, want)
		}
	}
}

func TestNumbersComeBackWithAnySeparator(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-1e9, 1e9), 1, 6).Draw(t, "values")
		line := ""
		for _, v := range values {
			line += strconv.FormatFloat(v, 'E', 17, 64) + rapid.SampledFrom([]string{" ", "\t", ",", " , ", ";"}).Draw(t, "separator")
		}
		s := New("f", "\n"+line+rapid.SampledFrom([]string{"", "! 1,5", "= 2", "words"}).Draw(t, "comment"))
		s.Need("the line")
		for i, v := range values {
			if got := s.Float(i, "a value"); got != v || s.Numbers() != len(values) || s.Line != 2 {
				t.Fatalf("%q: value %d is %g: %v", s.Text, i, got, s.Err())
			}
		}
	})
}
