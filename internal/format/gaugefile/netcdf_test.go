package gaugefile

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

// seriesFiles come from the CDL beside them, by ncgen. Each has the levels of samples at "Pier".
var seriesFiles = []struct {
	name                     string
	gauges, missing, flagged int
}{{"insitu.nc", 1, 1, 2}, {"stations.nc", 2, 0, 0}, {"ragged.nc", 2, 0, 0}, {"rows.nc", 2, 0, 0}}

func TestNetCDFLayouts(t *testing.T) {
	for _, c := range seriesFiles {
		gauges, _, err := Read(filepath.Join("testdata", c.name), Options{Clock: midnight})
		i := slices.IndexFunc(gauges, func(g Gauge) bool { return g.Station == "Pier" })
		if err != nil || len(gauges) != c.gauges || i < 0 {
			t.Errorf("%s: got %v, %v", c.name, gauges, err)
			continue
		}
		if g := gauges[i]; g.Missing != c.missing || g.Flagged != c.flagged || !slices.Equal(g.Times, []float64{0, 3600}) ||
			!floats.EqualApprox(g.Values, []float64{1.524, -0.762}, 1e-12) || c.gauges == 1 && *g.Position != [2]float64{-20.5, 10.5} {
			t.Errorf("%s: got %+v", c.name, g)
		}
	}
	_, _, err := Read("testdata/rows.nc", with(t, "value=sea_levl"))
	inputtest.Fault(t, err, 0, `did you mean "sea_level"`)
	_, _, err = Read("testdata/rows.nc", Options{})
	inputtest.Fault(t, err, 0, "time.start")
}

func TestDamagedNetCDFIsReadOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.nc")
	for _, c := range seriesFiles {
		data, err := os.ReadFile(filepath.Join("testdata", c.name))
		if err != nil {
			t.Fatal(err)
		}
		sharedtest.Property(t, func(t *rapid.T) {
			inputtest.Write(t, path, inputtest.DamageBytes(t, data))
			if gauges, _, err := Read(path, Options{Clock: midnight}); !inputtest.Refusal(t, err) {
				mustBeSound(t, gauges)
			}
		})
	}
}

func TestNetCDFFlagsOfEveryType(t *testing.T) {
	for _, c := range []struct {
		declared, flags string
		flagged         int
		warning         string
	}{
		{`char SLEV_QC(TIME)`, `"141"`, 1, ""},
		{`char SLEV_QC(TIME)`, `" 4"`, 1, ""},
		{`char SLEV_QC(TIME, one)`, `"1", "4", "1"`, 1, ""},
		{`char SLEV_QC(TIME, word)`, `"good", "bad", "good"`, 1, ""},
		{`char SLEV_QC(TIME); SLEV_QC:flag_values = "G, X"; SLEV_QC:flag_meanings = "good bad"`, `"GXG"`, 1, ""},
		{`string SLEV_QC(TIME)`, `"1", "4", ""`, 1, ""},
		{`byte SLEV_QC(TIME)`, `49, 52, 49`, 1, ""},
		{`char SLEV_QC(TIME)`, `"1Z1"`, 0, `flag "Z" in "SLEV_QC" is not known`},
		{`byte SLEV_QC(word)`, `1, 4, 1, 1`, 0, `"SLEV_QC" does not have one flag for each`},
	} {
		path := inputtest.File(t, "g", `netcdf g { dimensions: TIME = 3; one = 1; word = 4; variables: double TIME(TIME); TIME:units = "hours since 2021-03-14";
float SLEV(TIME); SLEV:units = "m"; `+c.declared+`; data: TIME = 0, 1, 2; SLEV = 1, 2, 3; SLEV_QC = `+c.flags+`; }`)
		sharedtest.Output(t, "ncgen", "-k", "nc4", "-o", path+".nc", path)
		gauges, warnings, err := Read(path+".nc", Options{Clock: midnight})
		if err != nil || gauges[0].Flagged != c.flagged || slices.Contains(gauges[0].Values, 2) != (c.flagged == 0) ||
			!strings.Contains(fmt.Sprint(warnings), cmp.Or(c.warning, "flags 1 of the 3")) {
			t.Errorf("%s = %s: got %+v, %v, %v", c.declared, c.flags, gauges, warnings, err)
		}
	}
}
