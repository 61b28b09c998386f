package adcirc

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/coast"
	"swe-da/internal/sharedtest"
)

// signal is what the model makes of a boundary at its i-th node, before any ramp.
func signal(b dg.Boundary, i int, t float64) float64 {
	v := b.Mean
	if b.Series != nil {
		v += b.Series(t)
	}
	for _, c := range b.Tide {
		v += c.Amplitude[i%len(c.Amplitude)] * math.Cos(c.Frequency*t-c.Phase[i%len(c.Phase)])
	}
	return v
}

func expect(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func TestImportKeepsTheRun(t *testing.T) {
	co, _ := channel.set("0 ! STATIM", "2 ! STATIM", "0 ! REFTIM", "0.5 ! REFTIM", "0 ! CORI", "1e-4 ! CORI").load(t, t.TempDir())
	c, config := co.Case, co.Model.Config
	if c.Title != "A channel" || c.Time.Duration != 1.5*day || c.Time.Step != 900 || c.Output.Every != 1800 || !c.Output.Report || !c.Output.ADCIRC {
		t.Errorf("%+v", c)
	}
	if s := co.Stations; len(s) != 2 || s[0].Name != "Pier" || s[1].Name != "=Buoy, outer" || s[1].Y != 250 {
		t.Errorf("stations %+v", s)
	}
	b := config.Boundaries[0]
	expect(t, "the ramp", b.Ramp, 0.25*day)
	expect(t, "f", config.Coriolis[0], 1e-4)
	expect(t, "Cf", config.Friction.(dg.Quadratic).Cf[0], 0.003)
	for i, n := range co.Mesh.Boundary("open1").Nodes {
		given := map[int][2]float64{14: {0.5, 10}, 11: {0.6, 20}}[co.Mesh.IDs[n]]
		expect(t, "the level", signal(b, i, 5000), 0.9*given[0]*math.Cos(1.405189e-4*(5000+1.5*day)+(30-given[1])*degree))
	}
}

func withAttribute(name, usual, at12 string) folder {
	return channel.set("0 ! NWP", "2 ! NWP\nprimitive_weighting_in_continuity_equation\n"+name).
		edit("fort.13", "", fmt.Sprintf("t\n7\n1\n%s\nunitless\n1\n%s\n%[1]s\n2\n99 1\n12 %[3]s\n", name, usual, at12))
}

func TestFrictionLaws(t *testing.T) {
	for _, c := range []struct {
		run  folder
		want string // at nodes 11, 13, 12, 14, 15 and 16
	}{
		{channel.set("1 ! NOLIBF", "0 ! NOLIBF", "0.003 !", "1e-4 !"), "dg.Linear{[0.0005 0.0003 0.0004 0.0005 0.0004 0.0003]}"},
		{channel.set("1 ! NOLIBF", "2 ! NOLIBF", "0.003 !", "0.5 2 8 0.25 !"), "dg.Hybrid{[0.5 0.5 0.5 0.5 0.5 0.5] 2 8 0.25}"},
		{channel.set("0.003 !", "0 !"), "<nil><nil>"},
		{withAttribute("mannings_n_at_sea_floor", "0.02", "0.04"), "dg.Manning{[0.02 0.02 0.04 0.02 0.02 0.02]}"},
		{withAttribute("quadratic_friction_coefficient_at_sea_floor", "0.002", "0.004"), "dg.Quadratic{[0.002 0.002 0.004 0.002 0.002 0.002]}"},
		{withAttribute("chezy_friction_coefficient_at_sea_floor", "100", "50"), "dg.Quadratic{[0.000981 0.000981 0.003924 0.000981 0.000981 0.000981]}"},
	} {
		co, _ := c.run.load(t, t.TempDir())
		if got := fmt.Sprintf("%T%[1]v", co.Model.Config.Friction); got != c.want {
			t.Errorf("%s, want %s", got, c.want)
		}
	}
}

func TestLevelsAtRest(t *testing.T) {
	co, _ := withAttribute("sea_surface_height_above_geoid", "0.3", "0.3").set("0.1 ! H0", "3.5 ! H0", "1.405189D-4 0.9 30", "0 1 0", "0.5 10\n0.6 20", "0.2 0\n0.2 0").load(t, t.TempDir())
	expect(t, "the initial level", co.Model.Level[1], 0.3)
	expect(t, "the boundary's level", signal(co.Model.Config.Boundaries[0], 0, 100), 0.5)
	expect(t, "the least depth", slices.Min(co.Model.Config.Depth), 3.5)
}

func TestDeepeningADryNodeIsNotSilent(t *testing.T) {
	imported, err := channel.edit("fort.14", "14 0 1000 5", "14 0 1000 -1").importInto(t, t.TempDir())
	must(t, err)
	if got := fmt.Sprint(imported.Warnings); !strings.Contains(got, "fort.14:7: node 14 is dry on the open boundary open1") {
		t.Error(got)
	}
}

var (
	river   = channel.edit("fort.14", "2 0\n13", "2 22\n13")
	untidal = channel.set("1 ! NBFR\nM2\n1.405189D-4 0.9 30\nM2\n0.5 10\n0.6 20", "0 ! NBFR")
)

func TestRiversAndSeries(t *testing.T) {
	co, _ := river.set("1 ! NRAMP", "2 ! NRAMP", "0.25 !", "0.25 0.5 0 !",
		"ANGINN", "ANGINN\n2 ! NFFR\nSTEADY\n0 1 0\nS1\n7e-5 2 40\nSTEADY\n0.1 0\n0.3 0\nS1\n0.01 10\n0.01 10").load(t, t.TempDir())
	b := co.Model.Config.Boundaries[1]
	expect(t, "the discharge", signal(b, 0, 4000), 200+20*math.Cos(7e-5*4000+30*degree))
	expect(t, "its ramp", b.Ramp, 0.5*day)

	co, _ = river.set("ANGINN", "ANGINN\n0 ! NFFR").edit("fort.20", "", "129600\n0.1\n0.1\n0.2\n0.4\n").load(t, t.TempDir())
	expect(t, "the discharge from fort.20", signal(co.Model.Config.Boundaries[1], 0, 64800), 200)

	co, printed := untidal.edit("fort.19", "", "64800\n0\n0\n0.4\n0.6\n0\n0\n").load(t, t.TempDir())
	expect(t, "the mean level from fort.19", co.Model.Config.Boundaries[0].Series(32400), 0.25)
	if strings.Contains(printed, "WILL CHANGE") {
		t.Error(printed)
	}
}

func TestLevelsVaryAlongABoundary(t *testing.T) {
	// The second boundary's nodes follow the first's in the file.
	run := untidal.edit("fort.14", "1\n2\n2\n14\n11\n3\n8\n", "2\n4\n2\n14\n11\n2\n16\n13\n2\n6\n", "2 0\n13\n16\n", "").
		edit("fort.19", "", "64800\n0\n0\n0\n0\n0.4\n0.6\n-0.2\n0.2\n0\n0\n0\n0\n")
	dir := t.TempDir()
	co, _ := run.load(t, dir)
	want := map[int]float64{14: 0.2, 11: 0.3, 16: -0.1, 13: 0.1}
	for _, b := range co.Model.Config.Boundaries {
		ramp, levels := math.Tanh(2*32400/b.Ramp), make([]float64, 2)
		b.Nodal(levels, 32400)
		for i, n := range co.Mesh.Boundary(b.Name).Nodes {
			expect(t, fmt.Sprint("node ", co.Mesh.IDs[n]), levels[i]+ramp*b.Series(32400), ramp*want[co.Mesh.IDs[n]])
		}
	}
	swapped, _ := run.edit("fort.19", "0.4\n0.6", "0.6\n0.4").load(t, t.TempDir())
	if slices.Equal(co.Fingerprint(day), swapped.Fingerprint(day)) {
		t.Error("a run could be resumed with other levels")
	}
	for want, text := range map[string]string{
		"more than any tide":      strings.Replace(run["fort.19"], "0.4", "-99999", 1),
		"end before the run does": strings.Replace(run["fort.19"], "64800", "600", 1),
	} {
		must(t, os.WriteFile(filepath.Join(dir, "fort.19"), []byte(text), 0o600))
		if _, err := coast.Load(co.Case); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestLevelsThatWereSetAsideAreNotAdded(t *testing.T) {
	imported, err := channel.edit("surge.19", "", "129600\n0\n0\n1\n1\n").importInto(t, t.TempDir())
	must(t, err)
	if said := fmt.Sprint(imported.Summary, imported.Warnings); strings.Contains(said, "levels from") || !strings.Contains(said, "surge.19") {
		t.Error(said)
	}
}

func TestACopiedCommentIsNoMistake(t *testing.T) {
	if co, _ := channel.set("! NOUTV", "! NOUTE").load(t, t.TempDir()); len(co.Stations) != 2 {
		t.Errorf("%d stations", len(co.Stations))
	}
}

var windy = channel.set("0 ! NWS", "8 ! NWS", "REFTIM", "REFTIM\n2020 9 1 6 1 0.9", "NSTAV", "NSTAV\n1 0 1 10\n1\n5 5")

func TestAStormInDegrees(t *testing.T) {
	track := ""
	for day := 1; day <= 3; day++ {
		track += fmt.Sprintf("AL, 01, 2020090%d00,   , BEST,   0, %d0N,  720W,  80,  970, HU,  34, NEQ,  90,  90,  90,  90, 1012,  200,  20\n", day, 37+day)
	}
	run := windy.onGlobe().edit("fort.22", "", track)
	co, _ := run.load(t, t.TempDir())
	if c := co.Case; co.Model.Config.Weather == nil || c.Time.Start.Hour() != 6 || c.Time.Step != stormStep || len(co.Stations) != 2 {
		t.Errorf("%+v", c)
	}
	expect(t, "f", co.Model.Config.Coriolis[0], 2*7.2921159e-5*math.Sin(40*degree))
}

func TestWhatChangesTheAnswerIsSaidApart(t *testing.T) {
	for part, runs := range []map[string]folder{{
		"TAU0 = -5":                     channel.set("0.01 ! TAU0", "-5 ! TAU0\n0.005 0.2"),
		"G = 9.80665":                   channel.set("9.81", "9.80665"),
		"attribute primitive_weighting": withAttribute("mannings_n_at_sea_floor", "0.02", "0.04"),
		"fort.15:52: the namelist &wet": channel.withNamelist("&wetDryControl slim=0.0004, windLim=F /"),
	}, {
		"fort.15:6: IHOT = 67":       channel.set("0 ! IHOT", "67 ! IHOT"),
		"IM = 21":                    channel.set("0 ! IM", "21 ! IM\n1 ! IDEN"),
		"NOLIFA = 0":                 channel.set("1 ! NOLIFA", "0 ! NOLIFA"),
		"NOLICA = 0":                 channel.set("1 ! NOLICA", "0 ! NOLICA"),
		`no slip along "land2"`:      channel.edit("fort.14", "2 0\n13", "2 10\n13"),
		`type 64 along "weir1"`:      channel.edit("fort.14", "3\n8\n3 0\n11\n12\n13\n2 0\n13\n16\n3 0\n16\n15\n14\n", "2\n8\n2 0\n13\n16\n3 64\n11 14 2 1 1\n12 15 2 1 1\n13 16 2 1 1\n"),
		"NCOR = 1":                   channel.set("0 ! NCOR", "1 ! NCOR"),
		"needs a mesh in degrees":    channel.set("0 ! NTIP", "1 ! NTIP", "0 ! NTIF", "1 ! NTIF\nK1\n0.1 7e-5 0.7 1 0"),
		"there is no fort.24":        channel.onGlobe().set("0 ! NTIP", "2 ! NTIP", "0 ! NTIF", "1 ! NTIF\nK1\n0.1 7e-5 0.7 1 0"),
		"is not in degrees":          windy,
		"there is no fort.221":       channel.onGlobe().withWind("12", "900", "1\n0\n1\n"),
		"NO WIND":                    channel.set("0 ! NWS", "1 ! NWS"),
		"NWS = 14":                   channel.withWind("14", "3600", "x"),
		"the stress of waves":        channel.set("0 ! NWS", "300 ! NWS"),
		"bridge_pilings":             withAttribute("bridge_pilings_friction_parameters", "0", "1"),
		"where Manning's n is 0":     withAttribute("mannings_n_at_sea_floor", "0.02", "0"),
		"of M2 along open1":          channel.set("1.405189D-4", "0"),
		"fort.15:53: NDDT":           channel.withNamelist("&timeBathyControl\n NDDT=1 /"),
		"the namelist &somethingNew": channel.withNamelist("&somethingNew a=1 /"),
	}} {
		for want, run := range runs {
			_, printed := run.load(t, t.TempDir())
			if parts := strings.Split(printed, "WILL CHANGE THE ANSWER"); len(parts) != part+1 || !strings.Contains(parts[part], want) {
				t.Errorf("want %q in part %d of\n%s", want, part, printed)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, run := range map[string]folder{
		"fort.15:32: NBFR gives a tide of 1 constituent, but the mesh has no open boundary": channel.edit("fort.14", "1\n2\n2\n14\n11\n", "0\n0\n"),

		"fort.15:35: M2 lists 1 values, but fort.14 has 2": channel.set("0.6 20\n", ""),
		"fort.15:35: M2 lists 3 values":                    channel.set("0.6 20\n", "0.6 20\n0.7 30\n"),
		`fort.15:37: the phase is "NaN"`:                   channel.set("0.6 20", "0.6 NaN"),
		"fort.15:14: NCOR should be on this line":          channel.set("0 ! NCOR\n", ""),
		"fort.15:9: NOLIBF is 7":                           channel.set("1 ! NOLIBF", "7 ! NOLIBF"),
		"fort.15:28: HBREAK is missing":                    channel.set("1 ! NOLIBF", "2 ! NOLIBF"),
		"fort.15:23: RNDAY is -1":                          channel.set("1.5 !", "-1 !"),
		"fort.15:23: the run would take":                   channel.set("1.5 !", "1e9 !"),
		"feet":                                             channel.set("9.81", "32.2"),
		"ICS is 2 in fort.15":                              channel.set("1 ! ICS", "2 ! ICS"),
		"counts 3 stations, but has 2":                     channel.set("2 ! NSTAE", "3 ! NSTAE"),
		"counts 1 station, but has more":                   channel.set("2 ! NSTAE", "1 ! NSTAE"),
		"elev_stat.151: no such file":                      channel.set("2 ! NSTAE", "-2 ! NSTAE"),
		"there is no fort.13":                              channel.set("0 ! NWP", "1 ! NWP\nmannings_n_at_sea_floor"),
		"is -0.04 at node 12":                              withAttribute("mannings_n_at_sea_floor", "0.02", "-0.04"),
		"fort.20: no such file":                            river.set("ANGINN", "ANGINN\n0"),
		"end before the run does":                          untidal.edit("fort.19", "", "600\n0\n0\n1\n1\n"),
		"fort.14:26: land boundary 2 is a weir":            channel.edit("fort.14", "2 0\n13", "2 3\n13"),
		"fort.14: no such file":                            {"fort.15": channel["fort.15"]},
	} {
		dir := t.TempDir()
		_, err := run.importInto(t, dir)
		if _, ours := errors.AsType[*input.Error](err); !ours || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
		if _, err := os.Stat(filepath.Join(dir, "out")); err == nil {
			t.Errorf("%s: something was written", want)
		}
	}
}

func TestStationsElsewhere(t *testing.T) {
	co, _ := channel.set("2 ! NSTAE\n1500 500 ! Pier\n500 250 ! =Buoy, outer", "-3", "0 ! NSTAV", "2\n700 700\n100 100").
		edit("elev_stat.151", "", "3\n100 100\n1000 1050\n9e5 0\n").load(t, t.TempDir())
	var names []string
	for _, s := range co.Stations {
		names = append(names, s.Name)
	}
	if !slices.Equal(names, []string{"station1", "station2", "station4"}) {
		t.Errorf("the near one should be moved, the far one skipped and a velocity station added: %v", names)
	}
}

func TestImportLosesNoFile(t *testing.T) {
	dir := t.TempDir()
	first, err := channel.importInto(t, dir)
	must(t, err)
	old, err := os.ReadFile(first.Path)
	must(t, err)
	_, err = channel.set("1.5 !", "3 !").importInto(t, dir)
	must(t, err)
	if kept, _ := filepath.Glob(filepath.Join(dir, "out", "*.bak")); len(kept) != 1 {
		t.Errorf("kept %v", kept)
	} else if text, _ := os.ReadFile(kept[0]); !slices.Equal(text, old) {
		t.Error("the earlier case is lost")
	}
	if _, err := Import(dir, filepath.Join(dir, "fort.15")); err == nil {
		t.Error("fort.15 was replaced")
	}
}

func TestTheStepDividesAnHour(t *testing.T) {
	for _, c := range [][3]float64{{931, 2 * day, 900}, {621, 2 * day, 600}, {621, 0.3 * day, 360}, {621, 100_001, 600}, {0.864, 86.4, 0.5}, {432, day / 2, 360}, {310, day, 300}} {
		expect(t, fmt.Sprint("the step for ", c[:2]), chooseStep(c[0], c[1]), c[2])
	}
	co, _ := channel.set("1.405189D-4", "8.7e-4").load(t, t.TempDir())
	expect(t, "the step for a period of two hours", co.Model.Config.Step, 150)
}

func TestDamageGivesACaseOrAMessage(t *testing.T) {
	dir := t.TempDir()
	run := river.set("ANGINN", "ANGINN\n1 ! NFFR\nSTEADY\n0 1 0\nSTEADY\n0.1 0\n0.3 0")
	sharedtest.Property(t, func(t *rapid.T) {
		lines := strings.Split(run["fort.15"], "\n")
		i := rapid.IntRange(0, len(lines)-1).Draw(t, "line")
		lines[i] = rapid.SampledFrom([]string{"", "0", "1", "2", "-1", "1e300", "1e-300", "NaN", "x", "2000000000", "0 0 0 0", "-1 1 -1 1", "1e300 1e300 1e300 1e300", lines[i] + "\n" + lines[i]}).Draw(t, "junk")
		must(t, os.RemoveAll(filepath.Join(dir, "out")))
		imported, err := run.set(run["fort.15"], strings.Join(lines, "\n")).importInto(t, dir)
		if err == nil {
			_, err = casefile.Load(imported.Path)
		}
		if e, ours := errors.AsType[*input.Error](err); err != nil && (!ours || e.Line == 0 && e.Problem != "no such file") {
			t.Fatalf("%#v", err)
		}
	})
}
