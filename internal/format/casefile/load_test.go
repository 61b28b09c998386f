package casefile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"swe-da/internal/format/input"
)

const beach = `version = 1
title = "Plage côtière"

[mesh]
rectangle = { length = 13800, width = 7200, nx = 12, ny = 6 }
depth = { west = 5.0, east = 0.0 }

[physics]
friction = { law = "manning", n = 0.02 }
wetdry_alpha = 0.36

[time]
duration = "7d"
step = "600s"

[[boundary]]
name = "west"
tide = [{ amplitude = 0.75, period = "12h", phase = 90 }]
ramp = "2d"

[stations]
file = "gauges.csv"

[observations]
sigma = 1.5
every = "1h"

[truth]
mesh.depth = { west = 5.3, east = 0.0 }
physics.friction = { law = "linear", drag = 0.025 }

[assimilation]
methods = ["4dvar", "dc", "dc-wme"]
window = "1h"

[assimilation.state]
sigma_level = 4.0

[output]
vtu = true
`

// folder returns the path of a case file whose folder holds the station list.
func folder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "gauges.csv"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(dir, "beach.toml")
}

func parsed(t *testing.T, path, text string, sets ...string) *Case {
	t.Helper()
	c, err := Parse(path, []byte(text), sets...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func resolved(c *Case) string {
	text, _ := c.MarshalJSON() // it cannot fail
	return string(text)
}

func TestDefaultsAndTruth(t *testing.T) {
	path := folder(t)
	c := parsed(t, path, beach)
	a, truth := c.Assimilation, c.Truth.Case
	if c.Name() != "beach" || c.Steps(c.Time.Duration) != 1008 || c.Output.Every != 3600 || !c.Output.Fields || len(c.Warnings) > 0 ||
		a.Floor != 2 || a.Predicted != "propagated" || a.Memory != 2e9 || c.Observations.Quantity != "level" || c.Truth.Seed != 1 {
		t.Errorf("the defaults are wrong in %s", resolved(c))
	}
	if want := filepath.Join(filepath.Dir(path), "gauges.csv"); string(c.Stations.File) != want {
		t.Errorf("the stations are in %s, want %s", c.Stations.File, want)
	}
	if f := truth.Physics.Friction; f.Law != "linear" || f.N != nil || *f.Drag.Value != 0.025 || *truth.Mesh.Depth.West != 5.3 || truth.Physics.Alpha.Number != 0.36 {
		t.Errorf("the truth is %s", resolved(truth))
	}
	if *c.Mesh.Depth.West != 5 || *c.Physics.Friction.N.Value != 0.02 {
		t.Errorf("the truth changed the model: %s", resolved(c))
	}
}

func TestOverrides(t *testing.T) {
	path := folder(t)
	for _, test := range []struct {
		set   string
		holds func(*Case) bool
	}{
		{"time.step=5min", func(c *Case) bool { return c.Time.Step == 300 && c.Truth.Case.Time.Step == 300 }},
		{"TIME.Step = 300", func(c *Case) bool { return c.Time.Step == 300 }},
		{"mesh.rectangle.nx=48", func(c *Case) bool { return c.Mesh.Rectangle.NX == 48 && c.Mesh.Rectangle.NY == 6 }},
		{"mesh.depth=7", func(c *Case) bool { return *c.Mesh.Depth.Value == 7 && *c.Truth.Case.Mesh.Depth.West == 5.3 }},
		{`physics.friction={law="hybrid",cf=0.003}`, func(c *Case) bool { return c.Physics.Friction.N == nil && c.Physics.Friction.Theta == 10 }},
		{"physics.friction=none", func(c *Case) bool { return c.Physics.Friction.Law == "none" }},
		{"physics.wetdry_alpha=AUTO", func(c *Case) bool { return c.Physics.Alpha.Word == "auto" }},
		{"boundary.0.tide.0.amplitude=2", func(c *Case) bool { return c.Truth.Case.Boundaries[0].Tide[0].Amplitude[0] == 2 }},
		{"boundary[0].ramp=1h", func(c *Case) bool { return c.Boundaries[0].Ramp == 3600 }},
		{"truth.boundary.west.ramp=0", func(c *Case) bool { return c.Boundaries[0].Ramp > 0 && c.Truth.Case.Boundaries[0].Ramp == 0 }},
		{"truth.mesh.depth.west=6", func(c *Case) bool { return *c.Truth.Case.Mesh.Depth.West == 6 && *c.Mesh.Depth.West == 5 }},
		{"boundary=[]", func(c *Case) bool { return len(c.Boundaries) == 0 }},
		{"assimilation.methods=dc, 4D-Var", func(c *Case) bool { return slices.Equal(c.Assimilation.Methods, []string{"dc", "4dvar"}) }},
		{"assimilation.methods=[dc]", func(c *Case) bool { return slices.Equal(c.Assimilation.Methods, []string{"dc"}) }},
		{"assimilation=", func(c *Case) bool { return c.Assimilation == nil }},
		{"weather.ramp=", func(c *Case) bool { return c.Weather == nil }},
		{"assimilation.bed.sigma=0.5", func(c *Case) bool { return c.Assimilation.Predicted == "joint" && c.Assimilation.Uncertainty }},
		{"assimilation.memory=1.5GiB", func(c *Case) bool { return c.Assimilation.Memory == 3<<29 }},
		{"title=Run #2", func(c *Case) bool { return c.Title == "Run #2" }},
		{"title=2024", func(c *Case) bool { return c.Title == "2024" }},
		{"truth.offsets.Pier=0.2", func(c *Case) bool { return c.Truth.Offsets["Pier"] == 0.2 }},
		{"time.duration=1000s", func(c *Case) bool {
			return c.Time.Duration == 1200 && strings.Contains(c.Warnings[0].Problem, "rounded up to 20min")
		}},
	} {
		if c := parsed(t, path, beach, test.set); !test.holds(c) {
			t.Errorf("--set %s gives %s", test.set, resolved(c))
		}
	}
}

func TestWithLeavesTheCaseAlone(t *testing.T) {
	c := parsed(t, folder(t), beach)
	if _, err := c.With("boundary.0.tide.0.phase=10", "truth.seed=4", "output="); err != nil {
		t.Fatal(err)
	}
	if again, err := c.With(); err != nil || resolved(again) != resolved(c) {
		t.Errorf("the case changed: %v", err)
	}
}

func TestStartSpellings(t *testing.T) {
	path, want := folder(t), time.Date(2024, 10, 19, 6, 0, 0, 0, time.UTC)
	for _, start := range []string{`2024-10-19T06:00:00Z`, `2024-10-19 06:00:00`, `2024-10-19T01:00:00-05:00`, `"2024/10/19 06:00"`, `"19 Oct 2024 06:00"`, `"19.10.2024 06:00"`} {
		if got := parsed(t, path, strings.Replace(beach, "[time]", "[time]\nstart = "+start, 1)).Time.Start; !got.Equal(want) {
			t.Errorf("%s is read as %v", start, got)
		}
	}
}

func TestSavedForms(t *testing.T) {
	path := folder(t)
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(beach)
	windows, _ := charmap.Windows1252.NewEncoder().String(beach)
	want := resolved(parsed(t, path, beach))
	for name, text := range map[string]string{
		"BOM": "\ufeff" + beach, "UTF-16": utf16, "Windows-1252": windows, "CRLF": strings.ReplaceAll(beach, "\n", "\r\n"),
		"letter case":    strings.NewReplacer("[mesh]", "[Mesh]", "step", "STEP", "manning", "Manning", "true", "TRUE", `"7d"`, `"7D"`, "dc-wme", "DC-WME").Replace(beach),
		"decimal commas": strings.NewReplacer("5.0", "5,0", "0.02 ", "0,02 ", "0.025", "0,025", "1.5", "1,5").Replace(beach),
		"bare points":    strings.NewReplacer("0.36", ".36", "4.0", "4.").Replace(beach),
		"curly quotes":   strings.Replace(beach, `"600s"`, "“600s”", 1),
		"quoted number":  strings.Replace(beach, "0.36", `"0.36"`, 1),
		"backslash":      strings.Replace(beach, `"gauges.csv"`, `'.\gauges.csv'`, 1),
	} {
		if got := resolved(parsed(t, path, text)); got != want {
			t.Errorf("%s gives %s", name, got)
		}
	}
}

func TestFaults(t *testing.T) {
	path := folder(t)
	for _, test := range []struct {
		old, new string
		line     int
		says     string
	}{
		{"wetdry_alpha", "wetdry_alfa", 10, `did you mean "wetdry_alpha"`},
		{"step =", "stepp =", 14, `unknown key "time.stepp"`},
		{"[stations]", "[station]", 21, `did you mean "stations"`},
		{"phase = 90", "phaze = 90", 18, `did you mean "phase"`},
		{`ramp = "2d"`, `tolerance = 1e-8`, 19, "solver.tolerance"},
		{"mesh.depth", "mesh.dept", 29, `did you mean "depth"`},
		{"mesh.depth", "mash.depth", 29, `did you mean "mesh"`},
		{"mesh.depth = { west = 5.3, east = 0.0 }", "time.step = 60", 29, "cannot have its own time"},
		{"mesh.depth = { west = 5.3, east = 0.0 }", "mesh.rectangle.nx = 60", 29, "the model's mesh"},
		{"mesh.depth = { west = 5.3, east = 0.0 }", "boundary.wets.ramp = 0", 29, `did you mean "west"`},
		{"drag = 0.025", "drag = nan", 30, "finite number"},
		{"1.5", "nan", 25, "finite number"},
		{"1.5", "-inf", 25, "finite number"},
		{"1.5", "1e999", 25, "1e999"},
		{"1.5", "1,500", 25, "decimals or thousands"},
		{"1.5", `"1.5 m"`, 25, "no unit"},
		{"1.5", "[1.5]", 25, "a number, not a list"},
		{`"600s"`, `"-600s"`, 14, "above zero"},
		{`"600s"`, `1e300`, 14, "3000 years"},
		{"0.75", "1e308", 18, "at most"},
		{`"600s"`, `0`, 14, "above zero"},
		{`"600s"`, `"10 parsecs"`, 14, "a duration"},
		{`"600s"`, `600s`, 14, "in quotes"},
		{`"600s"`, `1e-9`, 13, "limit"},
		{`step = "600s"`, ``, 12, "time.step is missing"},
		{`step = "600s"`, "step = 600\nStep = 300", 15, "twice, first on line 14"},
		{`step = "600s"`, "step = 600\nstart = \"01/02/2024\"", 15, "01/02/2024"},
		{"[output]", "[time]", 39, "once"},
		{`window = "1h"`, `window = "25min"`, 34, "no multiple of the step"},
		{"gauges.csv", "gauge.csv", 22, `did you mean "gauges.csv"`},
		{"gauges.csv", `data\new.csv`, 22, "in place of"},
		{"gauges.csv", `data\gauges.csv`, 22, "in place of"},
		{"gauges.csv", ".", 22, "is a folder"},
		{"version = 1", "version = 2\nnovelty = 1", 1, "newer swe-da"},
		{"version = 1", "My first case", 1, "comment"},
		{`"dc-wme"`, `"enkf"`, 33, "dc-wme"},
		{`"dc-wme"`, `"DC"`, 33, "twice"},
		{"nx = 12", "nx = 1.5", 5, "whole number"},
		{"nx = 12", "nx = 2000000", 5, "limit"},
		{"west = 5.0, east = 0.0", "west = 5.0", 6, "one end"},
		{"west = 5.0, east = 0.0", "", 6, "needs value"},
		{`"manning"`, `"linear"`, 9, "does not belong"},
		{`law = "manning", n = 0.02`, `law = "quadratic"`, 9, "needs cf"},
		{"wetdry_alpha = 0.36", `coriolis = "latitude"`, 10, "no latitudes"},
		{`, period = "12h"`, "", 18, "no period"},
		{`ramp = "2d"`, `type = "wall"`, 18, "on a wall"},
		{`ramp = "2d"`, "[[boundary]]\nname = \"WEST\"", 20, "twice"},
		{"sigma = 1.5\n", "", 24, "sigma is missing"},
		{"vtu = true", "vtu = " + strings.Repeat("[", 100), 40, "TOML"},
	} {
		_, err := Parse(path, []byte(strings.Replace(beach, test.old, test.new, 1)))
		fault, ok := errors.AsType[*input.Error](err)
		if !ok || fault.File != path || fault.Line != test.line || !strings.Contains(fault.Error(), test.says) {
			t.Errorf("%q for %q: got %v, want %q at line %d", test.new, test.old, err, test.says, test.line)
		}
	}
}

func TestFaultsNameTheirOverride(t *testing.T) {
	path := folder(t)
	for set, says := range map[string]string{
		"time.step=-1": "above zero", "time.stepp=1": `"step"`, "time.step": "KEY=VALUE", "=3": "KEY=VALUE",
		"boundary.3.ramp=1": "no item", "observations.sigma=nan": "finite", "physics.friction={law=linear}": "in quotes",
		"assimilation.window=25min": "no multiple", "truth.physics.friction.drag=x.csv": "does not exist",
	} {
		_, err := Parse(path, []byte(beach), set)
		if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), "--set "+set) || !strings.Contains(err.Error(), says) {
			t.Errorf("--set %s: got %v, want %q", set, err, says)
		}
	}
}

func TestOverridePathMayStartFromTheWorkingFolder(t *testing.T) {
	path := folder(t)
	t.Chdir(t.TempDir())
	if err := os.WriteFile("mine.csv", nil, 0o666); err != nil {
		t.Fatal(err)
	}
	c := parsed(t, path, beach, "observations.file=mine.csv", "observations.datum=0.5", `observations.source=[{file="gauges.csv",datum=0,sigma=2}]`)
	s := c.Observations.AllSources()
	if len(s) != 2 || s[0].File != "mine.csv" || *s[0].Datum != 0.5 || s[0].Sigma != 1.5 || s[1].File != c.Stations.File || *s[1].Datum != 0 || s[1].Sigma != 2 {
		t.Errorf("the sources are %+v", s)
	}
}
