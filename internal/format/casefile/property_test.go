package casefile

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

var oddValues = []string{
	"", "0", "-1", "1", "2.5", "63", "1e308", "1e-300", "nan", "true", "false", "auto", "none", "lonlat", "3h", "gauges.csv", "M2",
	"2024-01-01", "12:00:00", "[]", "[1,2]", "[[1]]", "{}", "[{}]", "{value=1}", `{file="gauges.csv"}`, `[{name="a",x=1,y=2}]`,
}

// mustRoundTrip checks that a case, written for another folder, reads back the same.
func mustRoundTrip(t *rapid.T, c *Case) {
	if !json.Valid([]byte(resolved(c))) {
		t.Fatalf("no JSON: %s", resolved(c))
	}
	dir := filepath.Dir(filepath.Dir(c.File))
	back, err := Parse(filepath.Join(dir, "copy.toml"), c.TOML(dir))
	if err != nil {
		t.Fatalf("%v in\n%s", err, c.TOML(dir))
	}
	if resolved(back) != resolved(c) {
		t.Fatalf("wrote\n%s\nof %s\nand read %s", c.TOML(dir), resolved(c), resolved(back))
	}
}

func mustBeInputError(t *rapid.T, err error, path string) {
	if fault, ok := errors.AsType[*input.Error](err); !ok || fault.File != path {
		t.Fatalf("%v is no fault in %s", err, path)
	}
}

func TestAnyOverrideIsRefusedOrRoundTrips(t *testing.T) {
	path := folder(t)
	base := parsed(t, path, beach)
	keys := Keys()
	sharedtest.Property(t, func(t *rapid.T) {
		c := base
		for range 25 {
			key := strings.NewReplacer("boundary.tide.", "boundary.0.tide.0.", "boundary.", "boundary.0.").Replace(rapid.SampledFrom(keys).Draw(t, "key"))
			set := rapid.SampledFrom([]string{"", "", "truth."}).Draw(t, "table") + key + "=" + rapid.SampledFrom(oddValues).Draw(t, "value")
			if next, err := c.With(set); err != nil {
				mustBeInputError(t, err, path)
			} else {
				c = next
			}
		}
		mustRoundTrip(t, c)
	})
}

func TestDamagedTextIsRefusedOrRoundTrips(t *testing.T) {
	path := folder(t)
	sharedtest.Property(t, func(t *rapid.T) {
		for range 10 {
			at := rapid.IntRange(0, len(beach)).Draw(t, "at")
			end := min(len(beach), at+rapid.IntRange(0, 12).Draw(t, "cut"))
			text := beach[:at] + rapid.StringOfN(rapid.RuneFrom([]rune("[]{}\"'=,.#\\\n 0-eT:")), 0, 3, -1).Draw(t, "insert") + beach[end:]
			if c, err := Parse(path, []byte(text)); err != nil {
				mustBeInputError(t, err, path)
			} else {
				mustRoundTrip(t, c)
			}
		}
	})
}

func TestTextAndNumbersSurviveWriting(t *testing.T) {
	base := parsed(t, folder(t), beach)
	sharedtest.Property(t, func(t *rapid.T) {
		phase := rapid.Float64Range(-1e4, 1e4).Draw(t, "phase")
		c, err := base.With(fmt.Sprintf("boundary.0.tide.0.phase=[%s1]", strings.Repeat(fmt.Sprintf("%e,", phase), 60)))
		if err != nil {
			t.Fatal(err)
		}
		c.Title = rapid.String().Filter(utf8.ValidString).Draw(t, "title")
		c.Observations.Offsets = map[string]float64{c.Title: phase}
		mustRoundTrip(t, c)
	})
}

func TestEveryKeyIsDocumented(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(sharedtest.Root(t), "docs", "reference", "case-*.md"))
	if err != nil {
		t.Fatal(err)
	}
	var page []byte
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		page = append(page, text...)
	}
	// A key is in the section whose heading names its table, or is itself such a table.
	sections := strings.Split(string(page), "\n#")
	documented := func(table, key string) bool {
		for _, section := range sections {
			heading, body, _ := strings.Cut(section, "\n")
			if strings.Contains(heading, "["+strings.TrimPrefix(table+"."+key, ".")+"]") ||
				(strings.Contains(heading, "["+table+"]") || table == "" && strings.Contains(heading, "Top")) && strings.Contains(body, "`"+key+"`") {
				return true
			}
		}
		return false
	}
	keys := Keys()
	for _, key := range keys {
		table, last := "", key
		if i := strings.LastIndex(key, "."); i >= 0 {
			table, last = key[:i], key[i+1:]
		}
		isField := slices.Contains(keys, table+".registration")
		if !documented(table, last) && (!isField || !documented("mesh.depth", last)) {
			t.Errorf("no page docs/reference/case-*.md describes %s", key)
		}
	}
}
