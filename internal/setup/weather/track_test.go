package weather

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"swe-da/dg"
	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// january is six hours from the start of 13 January 2024.
func january() Options {
	o := run(mesh.Point{X: -70.5, Y: 40})
	o.Start = time.Date(2024, 1, 13, 0, 0, 0, 0, time.UTC)
	return o
}

func testdata(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func stormIn(t *testing.T, text string, o Options) (*storm, []*input.Error) {
	t.Helper()
	w, warnings, err := Read(inputtest.File(t, "track", text), o)
	if err != nil {
		t.Fatal(err)
	}
	return w.(*storm), warnings
}

func atcf(rows ...string) (text string) {
	for _, row := range rows {
		text += "AL, 01, 202401" + row + ", 400N, 705W, 80, 965,,,,,,,,,, 30\n"
	}
	return text
}

func TestRowsAreTimedAsTheyAreMeant(t *testing.T) {
	for text, want := range map[string][]float64{
		testdata(t, "best-then-forecast.22"):                                     {-6, 0, 3, 12},
		testdata(t, "fixed-date.22"):                                             {0, 6, 12},
		atcf("1218,,BEST,0", "1300,,BEST,0", "1300,,OFCL,0", "1300,,OFCL,12"):    {-6, 0, 12},
		atcf("1300,,BEST,0", "1306,,BEST,0", "1300,,OFCL,3", "1300,,OFCL,12"):    {0, 6, 12},
		atcf("1300,,BEST,0", "1312,,OFCL,12", "1312,,OFCL,24"):                   {0, 24, 36},
		atcf("1300,,BEST,0", "1312,,OFCL,12"):                                    {0, 12},
		atcf("1300,,ASYM,0", "1306,,ASYM,6", "1306,,ASYM,6", "1306,,ASYM,18"):    {0, 6, 18},
		atcf("1300,,BEST,0", "1306,30,BEST,0", "1306,,OFCL,12", "1312,,OFCL,12"): {0, 6.5},
	} {
		s, _ := stormIn(t, text, january())
		if !slices.EqualFunc(s.times, want, func(seconds, hours float64) bool { return seconds == 3600*hours }) {
			t.Errorf("%s has the times %v s, want %v h", text, s.times, want)
		}
	}
	o := january()
	o.First = new(-7200.0)
	if s, _ := stormIn(t, atcf("2000,,BEST,0", "2006,,BEST,12"), o); !slices.Equal(s.times, []float64{-7200, 36000}) {
		t.Errorf("by its hours the track has the times %v", s.times)
	}
}

func TestCalmRowsAndTimes(t *testing.T) {
	o := january()
	o.Calm, o.Duration = true, 30*3600
	s, _ := stormIn(t, atcf("1306,,BEST,0", "1312,,BEST,0", "1312,,CALM,6"), o)
	air := make([]dg.Air, 1)
	for hour, want := range map[float64]float64{3: ambient, 9: 96500, 15: ambient, 24: ambient} {
		if s.Fill(air, 0, 3600*hour); !near(air[0], dg.Air{Pressure: want}, 1e-6) {
			t.Errorf("after %g h the eye has %v", hour, air[0])
		}
	}
}

func TestArchivesOfStorms(t *testing.T) {
	for _, name := range []string{"hurdat2.txt", "ibtracs.csv"} {
		text := testdata(t, name)
		renamed := strings.NewReplacer("EXAMPLE", "OTHER", "AL01", "AL02", "N39290", "N00000", "965", "990")
		rows := renamed.Replace(text[strings.Index(text, map[string]string{"hurdat2.txt": "AL01", "ibtracs.csv": "2024013"}[name]):])
		for _, c := range []struct {
			text, storm string
			pressure    float64
		}{
			{text, "", 96500},
			{strings.ReplaceAll(text, ",", ";"), "", 96500},
			{text + strings.NewReplacer("20240113", "20240213", "2024-01", "2024-02").Replace(rows), "", 96500},
			{text + rows, "other", 99000},
		} {
			o := january()
			o.Storm = c.storm
			s, warnings := stormIn(t, c.text, o)
			want := fix{lon: -70.5, lat: 40, wind: 80 * knot, pressure: c.pressure, radius: 30 * nauticalMile, moveY: s.fixes[1].moveY}
			if !slices.Equal(s.times, []float64{0, 21600}) || s.fixes[1] != want || warnings != nil {
				t.Errorf("%s gave %+v at %v, with the warnings %v", c.text, s.fixes, s.times, warnings)
			}
		}
		_, _, err := Read(inputtest.File(t, name, text+rows), january())
		inputtest.Fault(t, err, 0, "OTHER")
	}
	text := testdata(t, "ibtracs.csv")
	if s, warnings := stormIn(t, strings.ReplaceAll(text, "USA_WIND", "WMO_WIND"), january()); math.Abs(s.fixes[0].wind*ToTenMinute-80*knot) > 1e-9 || len(warnings) != 1 {
		t.Errorf("a ten-minute wind became %g m/s, with the warnings %v", s.fixes[0].wind, warnings)
	}
	_, _, err := Read(inputtest.File(t, "i", strings.Replace(text, "kts", "m/s", 1)), january())
	inputtest.Fault(t, err, 2, "USA_WIND")
}

func TestDamagedTracksGiveFiniteWeatherOrAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w")
	texts := []string{testdata(t, "hurdat2.txt"), testdata(t, "ibtracs.csv"), testdata(t, "best-then-forecast.22")}
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range texts {
			inputtest.Write(t, path, inputtest.Damage(t, text))
			o := january()
			if rapid.Bool().Draw(t, "ADCIRC's form") {
				o.NWS8 = &NWS8{BoundaryLayer: 0.9, Inflow: true, ExactB: rapid.Bool().Draw(t, "exact B"), LinChavas: rapid.Bool().Draw(t, "LC12")}
			}
			w, _, err := ReadTrack(path, o)
			if inputtest.Refusal(t, err) {
				continue
			}
			air := make([]dg.Air, 1)
			if w.Fill(air, 0, 1000); !near(air[0], dg.Air{Pressure: ambient}, 30000) {
				t.Fatalf("got %v", air[0])
			}
		}
	})
}

func TestNoFixIsDroppedUnsaid(t *testing.T) {
	for _, cell := range []string{"", "#N/A", "#DIV/0!"} {
		_, _, err := Read(inputtest.File(t, "h", strings.Replace(testdata(t, "hurdat2.txt"), "20240113, 0600", cell+", 0600", 1)), january())
		inputtest.Fault(t, err, 3, "no HURDAT2 row")
	}
	_, _, err := Read(inputtest.File(t, "a", atcf("1300,,BEST,0", "1300,,OFCL,12", "1306,,OFCL,12")), january())
	inputtest.Fault(t, err, 3, "a second forecast")
}
