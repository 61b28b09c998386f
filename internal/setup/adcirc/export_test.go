package adcirc

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// calibrated returns a case's model with friction that grows from node to node.
func calibrated(co *coast.Coast) Model {
	m := Model{Case: co.Case, Mesh: co.Mesh, Config: co.Model.Config}
	m.Friction = field.Attribute{Name: coast.FrictionLaws[co.Case.Physics.Friction.Law].Attribute, Values: slices.Clone(co.Model.Coefficient())}
	for n := range m.Friction.Values {
		m.Friction.Values[n] *= 1 + float64(n)/8
	}
	return m
}

// exported returns the files that Export writes, and its warnings.
func exported(t *testing.T, m Model) (folder, string) {
	dir := t.TempDir()
	warnings, err := Export(dir, m)
	must(t, err)
	entries, err := os.ReadDir(dir)
	must(t, err)
	files := folder{}
	for _, e := range entries {
		text, err := os.ReadFile(filepath.Join(dir, e.Name()))
		must(t, err)
		files[e.Name()] = string(text)
	}
	return files, fmt.Sprint(warnings)
}

func loadCase(t *testing.T, name string) *coast.Coast {
	c, err := casefile.Load(filepath.Join("testdata", name, "case.toml"), "output.adcirc=true")
	must(t, err)
	co, err := coast.Load(c)
	must(t, err)
	return co
}

func TestAnUnchangedModelGivesTheUsersFilesBack(t *testing.T) {
	for _, run := range []folder{
		withAttribute(field.Manning, "0.020", "0.04").set("0.1 ! H0", "3.5 ! H0", "0 ! STATIM", "2 ! STATIM", "0.6 20", "-0.6 20"),
		withAttribute(field.Geoid, "0.3", "0.3").set("1.405189D-4 0.9 30", "0 1 0", "0.5 10\n0.6 20", "0.2 0\n0.2 0"),
		channel.set("1 ! NOLIBF", "2 ! NOLIBF", "0.003 !", "0.5 2 8 0.25 !"),
	} {
		co, _ := run.load(t, t.TempDir())
		m := calibrated(co)
		m.Friction.Values = co.Model.Coefficient()
		files, warnings := exported(t, m)
		for name, text := range run {
			if files[name] != text && (name != "fort.13" || strings.Contains(text, m.Friction.Name)) {
				t.Errorf("%s became\n%s", name, files[name])
			}
		}
		if warnings != "[]" {
			t.Error(warnings)
		}
	}
}

func TestExportedFilesImportAsTheCalibratedModel(t *testing.T) {
	for name, run := range map[string]folder{
		"manning":      withAttribute(field.Manning, "0.02", "0.04"),
		"chezy":        withAttribute(field.Chezy, "100", "50"),
		"constant":     channel.set("0 ! STATIM", "2 ! STATIM"),
		"beside geoid": withAttribute(field.Geoid, "0.3", "0.3"),
		"no tide":      untidal,
	} {
		co, _ := run.load(t, t.TempDir())
		m := calibrated(co)
		m.Config.Depth = []float64{5, 3.25, 4, 5, 4, 3}
		b := m.Config.Boundaries[0]
		b.Mean += 0.125
		b.Tide = []dg.Constituent{
			{Name: "M2", Frequency: 1.405189e-4, Amplitude: []float64{0.4, 0.7}, Phase: []float64{-1, 2}},
			{Name: "K1", Frequency: 7.292e-5, Amplitude: []float64{0.1}, Phase: []float64{0.5}},
		}
		m.Config.Boundaries = []dg.Boundary{b}
		files, warnings := exported(t, m)
		if want := strings.Replace(run["fort.14"], "13 2000 0 3", "13 2000 0 3.25", 1); files["fort.14"] != want || warnings != "[]" {
			t.Errorf("%s: with the warnings %s, fort.14 became\n%s", name, warnings, files["fort.14"])
		}
		back, _ := files.load(t, t.TempDir())
		for n, want := range m.Friction.Values {
			if got := back.Model.Coefficient()[n]; math.Abs(got-want) > 1e-7*want {
				t.Errorf("%s: the friction at node %d is %g, want %g", name, n, got, want)
			}
		}
		if !slices.Equal(back.Model.Config.MinDrag, m.Config.MinDrag) || !slices.Equal(back.Model.Level, co.Model.Level) {
			t.Errorf("%s: the floor or the level at rest has changed", name)
		}
		for i := range 2 {
			for _, at := range []float64{0, 7000, 50000} {
				if got, want := signal(back.Model.Config.Boundaries[0], i, at), signal(b, i, at); math.Abs(got-want) > 1e-6 {
					t.Errorf("%s: the level at node %d after %g s is %g, want %g", name, i, at, got, want)
				}
			}
		}
	}
}

func TestExportKeepsTheOtherAttributes(t *testing.T) {
	co := loadCase(t, "roundtrip-attributes")
	m := calibrated(co)
	files, _ := exported(t, m)
	path := filepath.Join(t.TempDir(), "fort.13")
	must(t, os.WriteFile(path, []byte(files["fort.13"]), 0o600))
	got, err := field.ReadFort13(path, co.Mesh)
	must(t, err)
	old, err := field.ReadFort13("testdata/roundtrip-attributes/fort.13", co.Mesh)
	must(t, err)
	for i, a := range old {
		if a.Name == field.Manning {
			a.Values = m.Friction.Values
		}
		if len(got) != 3 || got[i].Name != a.Name || !slices.Equal(got[i].Values, a.Values) {
			t.Fatalf("fort.13 became\n%s", files["fort.13"])
		}
	}
}

func TestExportSaysWhatADCIRCCannotTake(t *testing.T) {
	for name, want := range map[string][3]string{
		"roundtrip-floor":      {"is changed from 0.0025 to the case's 0", "fort.15", "\n0 ! FFACTOR"},
		"roundtrip-hybrid":     {"ADCIRC cannot take a coefficient at each node for hybrid", "fort.15", "\n0 ! NWP"},
		"export-river-as-wall": {`the river "river" is written as a flux boundary`, "fort.14", " 22 = Number of nodes"},
	} {
		if files, warnings := exported(t, calibrated(loadCase(t, name))); !strings.Contains(warnings, want[0]) || !strings.Contains(files[want[1]], want[2]) {
			t.Errorf("%s: with the warnings %s, %s became\n%s", name, warnings, want[1], files[want[1]])
		}
	}
	m := calibrated(loadCase(t, "roundtrip-attributes"))
	m.Unsteady = true
	if _, warnings := exported(t, m); !strings.Contains(warnings, "vary in time") {
		t.Errorf("the warnings are %s", warnings)
	}
}

func TestAMeshWithNoRunGetsABlockForItsTide(t *testing.T) {
	co := loadCase(t, "export-river-as-wall")
	files, _ := exported(t, calibrated(co))
	if want := "M2\n" + strings.Repeat("0.3 0\n", len(co.Mesh.Boundary("sea side").Nodes)); !strings.HasPrefix(files[tideBlock], "1 ! NBFR\nM2\n0.00014051") || !strings.HasSuffix(files[tideBlock], want) {
		t.Error(files[tideBlock])
	}
}

func TestWeirsAreWrittenBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fort.14")
	text := channel.edit("fort.14", "3\n8\n3 0\n11\n12\n13\n2 0\n13\n16\n3 0\n16\n15\n14\n", "2\n8\n2 3\n13 1.5 0.9\n16 1.6 1\n3 25\n11 14 2 1 0.8 -1 0.5 1.2\n12 15 2 1 1 100 0 0\n13 16 2 1 1 100 0 0\n")["fort.14"]
	must(t, os.WriteFile(path, []byte(text), 0o600))
	m, err := mesh.Read(path, mesh.ReadOptions{})
	must(t, err)
	if back := rewritten(t, m, m.Depth); len(m.Weirs) != 2 || !reflect.DeepEqual(back.Weirs, m.Weirs) {
		t.Errorf("%+v became %+v", m.Weirs, back.Weirs)
	}
}
