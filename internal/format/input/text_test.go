package input_test

import (
	"encoding/csv"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

func TestEveryEncodingAndLineEndGivesTheSameText(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	sharedtest.Property(t, func(t *rapid.T) {
		want := rapid.StringMatching(`name,x,y\n([a-z0-9,. ]{3,9}[éø€°]?\n){0,5}`).Draw(t, "text")
		end := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "end")
		for i, enc := range encodings {
			data, _ := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if got, err := input.Decode("f", data); got != want {
				t.Fatalf("encoding %d: got %q, %v", i, got, err)
			}
		}
	})
}

func TestMixedEncodingsKeepEveryName(t *testing.T) {
	if got, _ := input.Decode("f", []byte("Bé,B\xe9\nTroms\xf8\nTromsø\n")); got != "Bé,Bé\nTromsø\nTromsø\n" {
		t.Errorf("got %q", got)
	}
}

func TestFilesThatCannotBeRead(t *testing.T) {
	path := inputtest.File(t, "stations.csv", "0123456789")
	for _, c := range []struct {
		path  string
		line  int
		words string
	}{
		{path, 0, "limit"},
		{filepath.Dir(path), 0, "folder"},
		{filepath.Join(filepath.Dir(path), "Station.csv"), 0, `did you mean "stations.csv"`},
		{inputtest.File(t, "a.csv", "PK\x03\x04"), 0, "workbook"},
		{inputtest.File(t, "a.csv", "abc\nde\x00"), 2, "zero bytes"},
	} {
		_, err := input.ReadText(c.path, 9)
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestNumber(t *testing.T) {
	for text, want := range map[string]float64{"1.5D3": 1500, "+.5": 0.5, " 2. ": 2, "1.5-101": 1.5e-101, "−2": -2, "-3.9E-001": -0.39} {
		if got, ok := input.Number(text); !ok || got != want {
			t.Errorf("%q: got %g, %v", text, got, ok)
		}
	}
	for _, text := range []string{"", "nan", "Inf", "1e999", "0x10", "0x1p3", "1_0", "1,5", "1-100", "7d", "2024-01"} {
		if got, ok := input.Number(text); ok {
			t.Errorf("%q passed as %g", text, got)
		}
	}
	if n, ok := input.Integer("1.2E1"); !ok || n != 12 {
		t.Errorf("1.2E1: got %d, %v", n, ok)
	}
	if _, ok := input.Integer("1.5"); ok {
		t.Error("1.5 passed as whole")
	}
	sharedtest.Property(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e300, 1e300).Draw(t, "value")
		if got, _ := input.Number(strings.Replace(strconv.FormatFloat(want, 'E', -1, 64), "E", "D", 1)); got != want {
			t.Fatalf("got %g", got)
		}
	})
}

func TestNearest(t *testing.T) {
	for word, want := range map[string]string{"druation": "duration", "STEP": "step", "stp": "step", "wetdry-alpha": "wetdry_alpha", "zebra": "", "n": ""} {
		if got := input.Nearest(word, []string{"duration", "step", "wetdry_alpha", "x"}); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

func TestCellsStayTextAndReadBack(t *testing.T) {
	if got := input.Cell("=cmd|' /C calc'!A0"); got != "'=cmd|' /C calc'!A0" {
		t.Errorf("got %s", got)
	}
	sharedtest.Property(t, func(t *rapid.T) {
		name := rapid.StringMatching(`[-=+@' \t,;"#a\n]{0,6}`).Draw(t, "name")
		row, err := csv.NewReader(strings.NewReader(input.Cell(name) + ",1\n")).Read()
		if err != nil || input.Unescape(row[0]) != name {
			t.Fatalf("read back as %q, %v", row, err)
		}
		if strings.IndexAny(strings.TrimLeft(row[0], " "), "=+-@\t") == 0 {
			t.Fatalf("%q would run as a formula", row[0])
		}
	})
}

func TestDuration(t *testing.T) {
	for text, want := range map[string]float64{"600s": 600, "10 min": 600, "1.5H": 5400, "7d": 604800, "1h30min": 5400, "90": 90, "-2h": -7200, "2 days": 172800, "1e3s": 1000} {
		if got, err := input.Duration(text); got != want {
			t.Errorf("%q: got %g, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "h", "5m", "nan", "1e308d", "1h30", "1,5h", "1h-5min"} {
		if got, err := input.Duration(text); err == nil {
			t.Errorf("%q passed as %g", text, got)
		}
	}
}

func TestUnit(t *testing.T) {
	for _, c := range []struct {
		name      string
		dimension input.Dimension
		want      float64
	}{{"Feet", input.Length, 0.3048}, {"m s**-1", input.Speed, 1}, {"m³/s", input.Discharge, 1}, {"mb", input.Pressure, 100}, {"m", input.Speed, 0}} {
		if got, err := input.Unit(c.name, c.dimension); got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%q: got %g, %v", c.name, got, err)
		}
	}
}
