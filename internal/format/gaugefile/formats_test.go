package gaugefile

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

var midnight = input.Clock{Start: time.Date(2021, 3, 14, 0, 0, 0, 0, time.UTC), Section: "observations"}

func told(units string) Options {
	o := Options{Clock: midnight, Units: units}
	o.Zone = time.UTC
	return o
}

// samples are made-up files. Each has 1.524 m (5 ft) at midnight UTC and −0.762 m an hour later.
var samples = []struct {
	format, station  string
	options          Options
	missing, flagged int
	text             string
}{
	{"table", "Pier", Options{}, 2, 0, "time_s,station,level\n0,Pier,1.524\n3600,Pier,-0.762\n7200,Pier,\n9000,Pier,-9999\n"},
	{"table", "Pier (east)", Options{Clock: midnight}, 1, 0, "time,Pier (east)\n2021-03-14T01:00+01:00,1.524\n2021-03-14T01:00Z,-0.762\n2021-03-14T02:00Z,NaN\n"},
	{"table", "p1", Options{}, 0, 0, "time (h)\tp1(cm)\n0\t152.4\n1\t-76.2\n"},
	{"table", "", told("ft"), 0, 0, "Date;Time;Water level\n14.03.2021;01:00;-2,5\n14.03.2021;00:00;5\n"},
	{"table", "A", Options{Clock: midnight}, 1, 0, "time,tz,station,level,unit\n2021-03-13 19:00,EST,A,152.4,cm\n2021-03-13 21:00,EDT,A,-76.2,cm\n2021-03-13 22:00,EDT,A,-999,cm\n"},
	{"UHSLC ERDDAP", "Pier, East", Options{Clock: midnight}, 1, 0, `sea_level,time,latitude,longitude,station_name,uhslc_id,last_rq_date
millimeters,UTC,degrees_north,degrees_east,,,UTC
1524,2021-03-14T00:00:00Z,10.5,339.5,"Pier, East",7,2018-12-31T22:59:59Z
-762,2021-03-14T00:59:59Z,10.5,339.5,"Pier, East",7,2018-12-31T22:59:59Z
NaN,2021-03-14T02:00:00Z,10.5,339.5,"Pier, East",7,2018-12-31T22:59:59Z
`},
	{"CO-OPS API CSV", "", told("ft"), 1, 1, `Date Time, Water Level, Sigma, O, F, R, L, Quality
2021-03-14 00:00,5.000,0.1,1,0,0,0,p
2021-03-14 01:00,-2.500,,0,0,1,0,v
2021-03-14 02:00,,,0,1,1,1,p
2021-03-14 03:00,9.000,0.1,0,0,1.0,0,p
`},
	{"CO-OPS website CSV", "", Options{Clock: midnight}, 1, 0, `"Date","Time (GMT)","Predicted (ft)","Preliminary (ft)","Verified (ft)"
"2021/03/14","00:00","1","4","5"
"2021/03/14","01:00","1","-2.5","-"
"2021/03/14","02:00","1","-","-"
`},
	{"CO-OPS JSON", "Pier", told("m"), 1, 1, `{"metadata":{"id":"7","name":"Pier","lat":"10.5","lon":"-20.5"}, "data": [
{"t":"2021-03-14 00:00", "v":"1.524", "f":"0,0,0,0", "q":"p"}, {"t":"2021-03-14 01:00", "v":-0.762},
{"t":"2021-03-14 02:00", "v":""}, {"t":"2021-03-14 03:00", "v":"7", "f":"0,1,0,0", "q":"p"}]}`},
	{"MEDS", "PIER", Options{Clock: midnight}, 0, 0, `Station_Name,PIER
Station_Number,7
Latitude_Decimal_Degrees,10.5
Longitude_Decimal_Degrees,20.5
Datum,CD
Time_zone,AST
Obs_date,SLEV(metres)
2021/03/13 20:00,1.524,
2021/03/13 21:00,-0.762,
`},
	{"GESLA", "East Pier", Options{Clock: midnight}, 1, 2, `# SITE NAME East_Pier
# LATITUDE 10.5
# LONGITUDE -20.5
# TIME ZONE HOURS 2
# NULL VALUE -77.7
# COLUMN 3 Observed sea level (m)
2021/03/14 02:00:00 1.5240 1 1
2021/03/14 03:00:00 -0.7620 2 1
2021/03/14 04:00:00 -77.7 0 0
2021/03/14 05:00:00 3.0 3 0
2021/03/14 06:00:00 9.0 4 0
`},
	{"BODC", "Pier", Options{Clock: midnight}, 1, 1, `Port: P007
Site: Pier
Latitude: 10.5
Longitude: -20.5
Parameter code: ASLVBG02
  Cycle Date Time ASLVBG02 Residual
  1) 2021/03/14 00:00:00 1.524 0.1
  2) 2021/03/14 01:00:00 -0.762T 0.1T
  3) 2021/03/14 02:00:00 -99.000N -99.000N
  4) 2021/03/14 03:00:00 4.000M 0.1M
`},
	{"UHSLC hourly", "East Pier", Options{Clock: midnight}, 10, 0, `007A East Pier          Nowhere             2021 10300N 020300W 0130 3 00000R MM
007A East  2021 3142 9999 1524 -762 9999 9999 9999 9999 9999 9999 9999 9999 9999
`},
	{"USGS RDB", "PIER AT TOWN", Options{Clock: midnight}, 1, 0, "#    USGS 007 PIER AT TOWN\n" +
		"agency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd\t2_00065\t2_00065_cd\n5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n" +
		"USGS\t007\t2021-03-13 19:00\tEST\t100\tP\t5.00\tP\nUSGS\t007\t2021-03-13 21:00\tEDT\t200\tP\t-2.50\tP\nUSGS\t007\t2021-03-13 22:00\tEDT\t300\tP\tIce\tP\n"},
}

func TestEachFormat(t *testing.T) {
	edits := map[string]func(string) string{
		"as it is":        func(s string) string { return s },
		"no-break spaces": func(s string) string { return strings.ReplaceAll(s, " ", "\u00a0") },
		"upper case":      strings.ToUpper,
		"lower case":      strings.ToLower,
		"blank rows":      func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n\r\n") },
	}
	for _, c := range samples {
		for name, edit := range edits {
			gauges, _, err := Read(inputtest.File(t, "g", edit(c.text)), c.options)
			if err != nil || len(gauges) != 1 {
				t.Errorf("%s, %s: got %d gauges, %v", c.format, name, len(gauges), err)
				continue
			}
			g := gauges[0]
			if g.Format != c.format || !strings.EqualFold(g.Station, c.station) || g.Missing != c.missing || g.Flagged != c.flagged ||
				!slices.Equal(g.Times, []float64{0, 3600}) || !floats.EqualApprox(g.Values, []float64{1.524, -0.762}, 1e-12) ||
				g.Position != nil && *g.Position != [2]float64{-20.5, 10.5} {
				t.Errorf("%s, %s: got %+v at %v", c.format, name, g, g.Position)
			}
		}
	}
}

func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g")
	sharedtest.Property(t, func(t *rapid.T) {
		for _, c := range samples {
			inputtest.Write(t, path, inputtest.Damage(t, c.text))
			gauges, _, err := Read(path, c.options)
			if !inputtest.Refusal(t, err) {
				mustBeSound(t, gauges)
			}
		}
	})
}

func mustBeSound(t inputtest.Failer, gauges []Gauge) {
	t.Helper()
	for _, g := range gauges {
		if sum := floats.Sum(g.Values) + floats.Sum(g.Times); math.IsNaN(sum-sum) || !slices.IsSorted(g.Times) || len(g.Times) != len(g.Values) {
			t.Fatalf("got %+v", g)
		}
	}
}

func TestAgenciesFiles(t *testing.T) {
	for _, c := range []struct {
		file, units, station, start string
		gauges, values, missing     int
		first                       float64
	}{
		{"gauges/coops_api_8729108.csv", "ft", "", "2018-10-09", 1, 724, 1, 2.421 * 0.3048},
		{"gauges/coops_web_9410230.csv", "", "", "2019-08-01", 1, 3672, 328, 0.33 * 0.3048},
		{"gauges/coops_9447130.json", "m", "Seattle", "2015-01-01", 1, 2000, 0, 1.798},
		{"gauges/uhslc_erddap_hourly.csv", "", "Dakar", "2021-08-01", 3, 13, 0, 1.349},
		{"gauges/uhslc_h275a96.dat", "", "Halifax", "1996-01-01", 1, 8784, 0, 1},
		{"gauges/meds_490_halifax.csv", "", "HALIFAX", "2003-01-01 05:00", 1, 2000, 0, 0.57},
		{"gauges/gesla_castletownsend.txt", "", "Castletownsend", "2004-12-17 01:00", 1, 1875, 125, 2.03},
		{"gauges/bodc_2019DOV.txt", "", "Dover", "2019-01-01", 1, 2000, 0, 2.582},
		{"gauges/usgs_03401385_uv.rdb", "", "DAVIS BRANCH AT HIGHWAY 988 NEAR MIDDLESBORO, KY", "2014-03-07 05:00", 1, 598, 0, 0.63 * 0.3048},
		{"monai/output_ch5-7-9.txt", "", "ch5", "2000-01-01", 3, 3992, 0, 0.00234},
		{"monai/Benchmark_2_input.txt", "", "", "2000-01-01", 1, 451, 0, -1.19e-5},
	} {
		o := Options{Units: c.units, KeepFlagged: strings.Contains(c.file, "bodc")}
		if o.Start, _ = input.Time(c.start, time.UTC); c.units != "" {
			o.Zone = time.UTC
		}
		gauges, _, err := Read(sharedtest.Path(t, "data/"+c.file), o)
		if err != nil {
			t.Error(err)
			continue
		}
		if g := gauges[0]; len(gauges) != c.gauges || g.Station != c.station || len(g.Values) != c.values || g.Missing != c.missing || g.Times[0] != 0 || math.Abs(g.Values[0]-c.first) > 1e-12 {
			t.Errorf("%s: %d gauges; %s; the first value is %g", c.file, len(gauges), g.Describe(o.Clock), g.Values[0])
		}
	}
}
