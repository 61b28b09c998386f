package coast

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

// loadTable loads a case of testdata/tables, named as "folder" or "folder/case".
func loadTable(name string, sets ...string) (*Coast, error) {
	folder, file, _ := strings.Cut(name, "/")
	c, err := casefile.Load(filepath.Join("testdata", "tables", folder, cmp.Or(file, "case")+".toml"), sets...)
	if err != nil {
		return nil, err
	}
	return Load(c)
}

// The gauges' files are as agencies and loggers write them. Most hold 0.5 sin(ωt) of M2 each half hour from the start.
func TestGaugesAsPeopleHaveThem(t *testing.T) {
	const tide = "level at \"Pier\" (*): 13 values of 0 to 0.499* m, from 2024-01-13 00:00:00 UTC to 2024-01-13 06:00:00 UTC"
	const surge = "13 values of 0 to 3.1 m, from 2020-09-14 00:00:00 UTC to 2020-09-14 12:00:00 UTC"
	for _, c := range []struct{ name, set, gauge, warning string }{
		{name: "bom-csv", gauge: tide},
		{name: "comment-unit", gauge: tide},
		{name: "coops-tv-as-velocity", gauge: tide},
		{name: "copernicus-csv-depth", gauge: tide},
		{name: "ioc-json", gauge: tide},
		{name: "noos", gauge: tide},
		{name: "shom", gauge: tide},
		{name: "two-digit-year", gauge: tide},
		{name: "unit-with-datum", gauge: tide},
		{name: "zone-unknown-heading", set: "observations.timezone=Asia/Kolkata", gauge: tide},
		{name: "hobo", gauge: tide, warning: "GMT-05:00"},
		{name: "solinst-unit", gauge: tide, warning: `"UNIT: ft", but observations.units is "m"`},
		{name: "zone-on-date-column", gauge: tide, warning: "Date (EST)"},
		{name: "rbr-sensor-depth", gauge: "depth at*2 to 2.499 m", warning: "over a sensor"},
		{name: "rbr-sensor-depth", set: "observations.columns.value=Depth", gauge: "level at*2 to 2.499 m", warning: "datum"},
		{name: "copernicus-netcdf", gauge: "level at*3 values of 0 to 0.5 m, from 2024-01-13 00:00:00 UTC to 2024-01-13 06:00:00 UTC"},
		{name: "xlsx", gauge: "7 values of 0 to 0.42 m, from 2024-01-13 00:00:00 UTC to 2024-01-13 06:00:00 UTC"},
		{name: "marker-999999999", gauge: "12 values of 0 to 0.5 m*1 missing"},
		{name: "rijkswaterstaat", gauge: "in cm*13 values of 0 to 0.5 m, from 2024-01-12 23:00:00 UTC"},
		{name: "qc-flags-ignored", gauge: "9 values of 0 to 0.45 m*4 flagged", warning: "left out"},
		{name: "gap-unreported", gauge: "7 values of -0.194 to 0.165 m", warning: "a gap of 6 h after 2024-01-13 00:40:00 UTC"},
		{name: "repeat-outside-run", gauge: "14 values of 0 to 0.499 m", warning: "outside the run"},
		{name: "coops-hourly-flags/h_csv", gauge: surge, warning: "2 of the 13"},
		{name: "coops-hourly-flags/h_json", gauge: surge, warning: "2 of the 13"},
		{name: "coops-inferred/v_csv", gauge: surge + ", 5 of them inferred", warning: "5 of the 13"},
		{name: "gesla-use-flag/g_txt", gauge: "8 values of 0 to 1.5 m*5 flagged", warning: "left out"},
		{name: "uhslc-csv/h_csv", gauge: surge},
		{name: "uhslc-offset/h0_dat", gauge: "24 values of 0.1 to 3.1 m"},
		{name: "uhslc-offset/h500_dat", gauge: "24 values of 0.6 to 3.6 m", warning: "datum"},
		{name: "usgs-72279/u_rdb", gauge: `"NAVD 88"*13 values of 0 to 0.9449 m, from 2020-09-14 00:00:00 UTC`},
		{name: "usgs-two-sensors/u_rdb", gauge: "2.438 to 2.475 m", warning: `not "2_00065"`},
		{name: "usgs-two-sensors/u_rdb", set: "observations.columns.value=2_00065", gauge: "0 to 0.9449 m"},
	} {
		co, err := loadTable(c.name, strings.Fields(c.set)...)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if matched, _ := filepath.Match("*"+c.gauge+"*", strings.ReplaceAll(co.gauges[0], "/", " ")); !matched || len(co.gauges) != 1 {
			t.Errorf("%s: got %q, want %q", c.name, co.gauges, c.gauge)
		}
		warnings := slices.DeleteFunc(co.Warnings, func(w *input.Error) bool { return w.File == co.Case.File })
		if got := fmt.Sprint(warnings); !strings.Contains(got, c.warning) || c.warning == "" && len(warnings) > 0 {
			t.Errorf("%s: got the warnings %s, want %q", c.name, got, c.warning)
		}
	}
}

func TestForcingAndSoundingsAsPeopleHaveThem(t *testing.T) {
	series := func(boundary int, times ...float64) func(*Coast) []float64 {
		return func(co *Coast) (values []float64) {
			for _, at := range times {
				values = append(values, co.Model.Config.Boundaries[boundary].Series(at))
			}
			return values
		}
	}
	wind := func(co *Coast) []float64 { // at 02:30, as a speed and where it blows from
		air := make([]dg.Air, len(co.Mesh.Nodes))
		co.Model.Config.Weather.At(air, 9000)
		return []float64{math.Hypot(air[0].WindX, air[0].WindY), 180 + math.Atan2(air[0].WindX, air[0].WindY)/degree}
	}
	depths := func(co *Coast) []float64 {
		return []float64{slices.Min(co.Model.Config.Depth), slices.Max(co.Model.Config.Depth)}
	}
	constants := func(co *Coast) (values []float64) {
		for _, wave := range co.WrittenBoundaries()[0].Tide {
			values = append(values, wave.Amplitude[1], wave.Phase[1])
		}
		return values
	}
	const foot = 0.3048
	for _, c := range []struct {
		name string
		got  func(*Coast) []float64
		want []float64
	}{
		{"heading-unit-dropped", series(0, 10800), []float64{1.64 * foot}},
		{"dflow-bc", series(0, 3600, 10800), []float64{0.242, 0.499}},
		{"series-header-skipped", series(1, 0, 21600), []float64{33.980, 34.320}},
		{"coops-wind", wind, []float64{6.1, 200}},
		{"coops-web-wind", wind, []float64{12.1 * 1852 / 3600, 200}},
		{"ndbc-wind", wind, []float64{6.1, 200}},
		{"wind-marker-99", wind, []float64{6.1, 200}},
		{"soundings-feet", depths, []float64{20 * foot, 33 * foot}},
		{"xyz-four-columns", depths, []float64{20, 33}},
		{"harmonic-table", constants, []float64{0.5, 351, 0.1, 20.1}},
		{"fes-constituent", func(co *Coast) []float64 { return []float64{period(co.Model.Config.Boundaries[0].Tide[0]) / 3600} }, []float64{360 / 29.0662415}},
	} {
		if co, err := loadTable(c.name); err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else {
			near(t, c.name, c.got(co), c.want...)
		}
	}
}

func TestTablesThatMustBeRefused(t *testing.T) {
	for name, words := range map[string]string{
		"first-value-missing":  "b.csv:2: the value on line 2, at 2024-01-13 00:00:00 UTC, is missing",
		"usgs-daily/d_rdb":     "is a daily statistic",
		"zone-unknown-heading": `g.csv:1: the file says "time (IST)", and the time zone "IST" is not known`,
	} {
		if _, err := loadTable(name); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("%s: got %v, want %q", name, err, words)
		}
	}
}

// The converted table has the same gauges at whole hours, to the millimetre.
func TestNorthSeaFromCopernicusFiles(t *testing.T) {
	path := sharedtest.Path(t, "data/measured/north-sea/case.toml")
	var both [2]*Coast
	for i, file := range []string{"converted/cmems_202201.csv", "original/observations"} {
		c, err := casefile.Load(path, "observations.file="+file)
		if err == nil {
			both[i], err = Load(c)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(both[0].Observations) != len(both[1].Observations) {
		t.Fatalf("got %d series, want %d", len(both[1].Observations), len(both[0].Observations))
	}
	for i, want := range both[0].Observations {
		got := both[1].Observations[i]
		if !slices.Equal(got.Times, want.Times) || !slices.EqualFunc(got.Values, want.Values, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Errorf("%s: got %v, want %v", want.Station, got.Series, want.Series)
		}
	}
}
