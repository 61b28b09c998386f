package gaugefile

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/stations"
)

func TestMistakesAreNamed(t *testing.T) {
	const coops = "Date Time, Water Level, Sigma\n2021-03-14 00:00,5,0.1\n"
	for _, c := range []struct {
		text    string
		options Options
		line    int
		words   string
	}{
		{"Timestamp,Level\n2021-03-14 00:00,5\n", told(""), 1, "observations.units"},
		{"time_s,level,unit\n0,5,m\n1,5,ft\n", Options{}, 3, "changes"},
		{"time_s" + strings.Repeat(",A", input.MaxColumns) + "\n0,1\n", Options{}, 1, "limits"},
		{coops, told(""), 1, "observations.units"},
		{coops, Options{Clock: midnight, Units: "m"}, 2, "observations.timezone"},
		{"Date,Time (LST/LDT),Verified (m)\n2021/03/14,00:00,1\n", Options{Clock: midnight}, 2, "observations.timezone"},
		{"time,station,level\n03/04/2021 00:00,A,1\n", told(""), 2, "ambiguous"},
		{"time,station,level\n44269.5,A,1\n", told(""), 2, "serial"},
		{"time_s,station,level\n0,A,1\n0,B,1\n0,A,2\n", Options{}, 4, "repeated from line 2"},
		{"time_s,station,level\n0,A,inf\n", Options{}, 2, "no number"},
		{"time_s,station,level\n0,A,1e20\n", Options{}, 2, "no gauge can read"},
		{"time_s,station,level\n0,,1\n", Options{}, 2, "no station"},
		{"time_s,station,level\n,A,1\n", Options{}, 2, "empty"},
		{"time_s,station,level\n0,A,1\nTotal,,1\n", Options{}, 3, "no station"},
		{"time_s,station,lvl\n0,A,1\n", Options{}, 1, "lvl"},
		{"time_s,station,level (furlongs)\n0,A,1\n", Options{}, 1, "furlongs"},
		{"time_s,A,A\n0,1,2\n", Options{}, 1, "both called"},
		{"when,station,level\n0,A,1\n", Options{}, 1, "column of times"},
		{"time_s,station,level\n", Options{}, 0, "no rows"},
		{"<!DOCTYPE html>\n<p>1,2</p>", Options{}, 1, "web page"},
		{`{"error": {"message": "No data was found"}}`, Options{}, 1, "No data was found"},
		{"{\"data\": [\n{\"t\":", Options{}, 2, "JSON"},
	} {
		_, _, err := Read(inputtest.File(t, "g", c.text), c.options)
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestDisorderIsMendedWithAWarning(t *testing.T) {
	gauges, warnings, err := Read(inputtest.File(t, "g", "time_s,level\n0,1\n20,3\n10,2\n20,3\n"), Options{})
	if err != nil || len(warnings) != 2 || !slices.Equal(gauges[0].Values, []float64{1, 2, 3}) {
		t.Fatalf("got %v, %v, %v", gauges, warnings, err)
	}
	inputtest.Fault(t, warnings[0], 4, "goes back")
	inputtest.Fault(t, warnings[1], 5, "repeated from line 3")
}

func TestWrittenSeriesReadBackExactly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "observations.csv")
	name := rapid.OneOf(rapid.SampledFrom([]string{"=cmd|' /C calc'!A0", "<script>", "time", "a;time;b", "#1", "1,5", "NaN", "agency_cd site_no"}),
		rapid.Map(rapid.StringMatching(`[-=@'",;# é1a]{0,5}[a"]`), input.Name))
	sharedtest.Property(t, func(t *rapid.T) {
		var want []stations.Series
		for _, station := range rapid.SliceOfNDistinct(name, 1, 3, rapid.ID).Draw(t, "names") {
			for _, q := range []stations.Quantity{stations.Level, stations.Depth, stations.U, stations.V}[rapid.IntRange(0, 3).Draw(t, "from"):] {
				times := append(rapid.SliceOfNDistinct(rapid.Float64Range(1e-3, 1e9), 0, 3, rapid.ID).Draw(t, "times"), 0)
				slices.Sort(times)
				want = append(want, stations.Series{Station: station, Quantity: q, Times: times, Values: rapid.SliceOfN(rapid.Float64Range(-90, 90), len(times), len(times)).Draw(t, "values")})
			}
		}
		var text strings.Builder
		if err := Write(&text, want); err != nil {
			t.Fatal(err)
		}
		inputtest.Write(t, path, text.String())
		gauges, warnings, err := Read(path, Options{})
		var got []stations.Series
		for _, g := range gauges {
			got = append(got, g.Series)
		}
		if !reflect.DeepEqual(got, want) || warnings != nil {
			t.Fatalf("%s\nread as %v, %v, %v", &text, got, warnings, err)
		}
	})
}

func gauge(file, name, id string, times ...float64) Gauge {
	return Gauge{File: file, ID: id, lines: make([]int32, len(times)), Series: stations.Series{Station: name, Quantity: stations.Level, Times: times, Values: slices.Clone(times)}}
}

func TestAssign(t *testing.T) {
	names := []string{"East Pier", "340", "Pier", "pier"}
	gauges, warnings, err := Assign([]Gauge{
		gauge("a", "pier", "", 1), gauge("a", "Peir", "", 2), gauge("b", "Creek", "0340", 3),
		gauge("c", "EASTPIER", "", 5, 6), gauge("2020/east_pier_wl.csv", "", "", 4, 5),
	}, names, midnight)
	var got []string
	for _, g := range gauges {
		got = append(got, fmt.Sprint(g.Station, g.Times))
	}
	if err != nil || len(warnings) != 1 || !slices.Equal(got, []string{"East Pier[4 5 6]", "340[3]", "pier[1]"}) {
		t.Fatalf("got %v, %v, %v", got, warnings, err)
	}
	inputtest.Fault(t, warnings[0], 0, `did you mean "Pier"`)

	_, _, err = Assign([]Gauge{gauge("a", "", "", 1)}, names, midnight)
	inputtest.Fault(t, err, 0, "observations.station")
	_, _, err = Assign([]Gauge{gauge("a", "Creek", "", 1)}, names, midnight)
	inputtest.Fault(t, err, 0, "Creek")
	other := gauge("b", "Pier", "", 1)
	other.Values[0]++
	_, _, err = Assign([]Gauge{gauge("a", "Pier", "", 1), other}, names, midnight)
	inputtest.Fault(t, err, 0, "another value")
}

func TestSignal(t *testing.T) {
	path := inputtest.File(t, "s", "time_s,discharge (ft3/s)\n0,0\n10,1000\n20,\n30,\n40,\n50,3000\n60,9999\n")
	s, warnings, err := ReadSignal(path, Discharge, 60, Options{})
	if err != nil || len(warnings) != 1 {
		t.Fatal(warnings, err)
	}
	inputtest.Fault(t, warnings[0], 7, "gap of 40 s")
	for time, feet := range map[float64]float64{-1: 0, 5: 500, 10: 1000, 20: 1500, 99: 9999} {
		if got, want := s.At(time), feet*0.028316846592; math.Abs(got-want) > 1e-9 {
			t.Errorf("at %g s: got %g, want %g", time, got, want)
		}
	}
	_, _, err = ReadSignal(path, Discharge, 61, Options{})
	inputtest.Fault(t, err, 0, "covers 0 s to 60 s")
	_, _, err = ReadSignal(path, stations.Level, 60, Options{})
	inputtest.Fault(t, err, 0, "needs a level")

	wide := inputtest.File(t, "s", "time_s,A,B\n0,1,2\n9,1,4\n")
	_, _, err = ReadSignal(wide, stations.Level, 9, Options{})
	inputtest.Fault(t, err, 0, "several")
	for _, path := range []string{wide, inputtest.File(t, "s", "0 2\n9 4\n")} {
		if s, _, err := ReadSignal(path, stations.Level, 9, Options{Station: "B"}); err != nil || s.At(4.5) != 3 {
			t.Errorf("got %v, %v", s, err)
		}
	}
}
