package windfile

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

var hour = Options{Clock: input.Clock{Start: time.Date(2021, 3, 14, 0, 0, 0, 0, time.UTC), Section: "weather"}, Duration: 3600, Fastest: 150}

func told(units string, columns input.Columns) Options {
	o := hour
	o.Zone, o.Units, o.Columns = time.UTC, units, columns
	return o
}

// samples each have 10 m/s from the west at the start, and 5 m/s from the north an hour later.
var samples = []struct {
	text    string
	options Options
	warning string
}{
	{"time_s,u,v\n0,10,0\n1800,-9999,-9999\n3600,0,-5\n", hour, "marker"},
	{"time_s,speed (km/h),direction\n0,36,W\n1800,20,VRB\n3600,18,N\n", hour, ""},
	{"# wind speed in km/h\ntime_s,speed,direction\n0,36,270\n1800,20,999\n3600,18,360\n", told("m/s", input.Columns{}), `weather.units is "m/s"`},
	{"time_s,wind_speed_cm_s,direction (towards)\n0,1000,90\n3600,500,180\n", hour, ""},
	{"# The direction is that which the wind blows towards\ntime_s,speed,direction\n0,10,90\n3600,5,180\n", hour, ""},
	{"time_s,speed,direction,direction\n0,10,WSW,270\n3600,5,NNE,0\n", hour, ""},
	{"time_s,sknt,drct\n0,19.438444924406046,270\n3600,9.719222462203023,0\n", hour, ""},
	{"# km/h\ntime_s,speed,direction\n0,36,270\n3600,18,0\n", hour, ""},
	{"time_s,u (km/h),v\n0,36,0\n1800,0,9999\n3600,0,-18\n", hour, "marker"},
	{"time_s,speed (km/h),direction,unit\n0,36,270,knots\n3600,18,0,knots\n", hour, `line 2 says "knots"`},
	{"# Anemometer height: 4.1 m\ntime_s,u,v\n0,10,0\n3600,0,-5\n", hour, "4.1 m"},
	{"# Wind at 33 ft, gusts at 3 m/s more\ntime_s,u,v\n0,10,0\n3600,0,-5\n", hour, ""},
	{"time_s,speed_100m (m/s),direction\n0,10,270\n3600,5,0\n", told("", input.Columns{Speed: "2"}), "speed_100m"},
	{"time_s,speed (0.1 m/s),direction (rad)\n0,100,4.71238898038469\n3600,50,0\n", hour, ""},
	{"time_s,u,v,Wind speed at 10m (m/s),Wind direction\n0,1,1,10,270\n3600,1,1,5,0\n", hour, ""},
	{"time_s,WSPD,WSPD_QC,WDIR\n0,10,1,270\n1800,40,4,0\n3600,5,1,0\n", hour, "flags the wind"},
	{"Zeit (MEZ);Windgeschwindigkeit [m/s];Windrichtung [°]\n14.03.2021 01:00;10,0;270\n14.03.2021 02:00;5,0;0\n", hour, ""},
	{"#YY  MM DD hh mm WDIR WSPD GST  PRES\n#yr  mo dy hr mn degT m/s  m/s   hPa\n2021 03 14 01 00 360  5.0 MM 1011.0\n2021 03 14 00 40  MM   MM MM 1011.0\n" +
		"2021 03 14 00 20 999 99.0 99.0 9999.0\n2021 03 14 00 00 270 10.0 12 1011.0\n", hour, "marker"},
	{"YY MM DD hh WD   WSPD GST\n21 03 14 00 270 10.0 11\n21 03 14 01 360 05.0 11\n", hour, ""},
	{"Date Time, Speed, Direction, Direction, Gust, X, R\n2021-03-14 00:00,10,270,W,12,0,0\n2021-03-14 00:30,60,270,W,12,1,0\n2021-03-14 01:00,5,0,N,7,0,0\n", told("m/s", input.Columns{}), "flags the wind"},
	{`{"metadata":{"id":"7"},"data":[{"t":"2021-03-14 00:00","s":"10","d":"270","dr":"W","g":"12","f":"0,0"},{"t":"2021-03-14 01:00","s":"5","d":"0","dr":"N","g":"7","f":"0,0"}]}`,
		told("m/s", input.Columns{}), ""},
	{"N;Quand;A;B\n1;2021-03-14 00:00;270;36\n2;2021-03-14 01:00;0;18\n", told("km/h", input.Columns{Time: "Quand", Speed: "B", Direction: "A"}), ""},
	{"2021-03-14 00:00,0,10\n2021-03-14 01:00,-5,0\n", told("m/s", input.Columns{U: "3", V: "2"}), ""},
}

func TestSamples(t *testing.T) {
	for _, c := range samples {
		s, warnings, err := Parse("w", c.text, c.options)
		if err != nil || !slices.Equal(s.Times, []float64{0, 3600}) || math.Hypot(s.Winds[0][0]-10, s.Winds[0][1])+math.Hypot(s.Winds[1][0], s.Winds[1][1]+5) > 1e-9 {
			t.Errorf("%q: got %v, %v", c.text, s, err)
		}
		if got := fmt.Sprint(warnings); c.warning == "" && len(warnings) > 0 || !strings.Contains(got, c.warning) {
			t.Errorf("%q: got the warnings %s, want %q", c.text, got, c.warning)
		}
	}
}

func TestNinetyNineKnotsIsAWindInAHurricane(t *testing.T) {
	for speeds, want := range map[[4]int]int{{80, 99, 104, 90}: 4, {10, 99, 12, 11}: 3} {
		s, _, err := Parse("w", fmt.Sprintf("time (min),speed (kn),direction\n0,%d,0\n20,%d,0\n40,%d,0\n60,%d,0\n", speeds[0], speeds[1], speeds[2], speeds[3]), hour)
		if len(s.Times) != want {
			t.Errorf("%v: got %v, %v", speeds, s, err)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		words string
	}{
		{"time_s,speed (Bft),direction\n0,4,0\n", 1, "speed (Bft)"},
		{"time_s,speed,direction (magnetic)\n0,4,0\n", 1, "magnetic"},
		{"time_s,speed,direction,direction\n0,4,0,10\n", 1, "both called"},
		{"time_s,speed,direction\n0,,0\n1800,4,0\n3600,4,0\n", 2, "line 2, at 2021-03-14 00:00:00 UTC, is missing"},
		{"time_s,speed,direction,unit\n0,4,0,kn\n3600,4,0,m/s\n", 3, "changes"},
		{"time_s,station,u,v\n0,A,4,0\n60,B,4,0\n", 3, "several stations"},
		{"when,a,b\n0,4,0\n", 1, "weather.columns"},
		{"time_s,speed,direction\n", 1, "no row"},
	} {
		_, _, err := Parse("w", c.text, hour)
		inputtest.Fault(t, err, c.line, c.words)
	}
}

func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	sharedtest.Property(t, func(t *rapid.T) {
		for _, c := range samples {
			s, _, err := Parse("w", inputtest.Damage(t, c.text), c.options)
			if !inputtest.Refusal(t, err) && (!slices.IsSorted(s.Times) || slices.ContainsFunc(s.Winds, func(w [2]float64) bool { return !(math.Hypot(w[0], w[1]) <= 150) })) {
				t.Fatalf("got %v", s)
			}
		}
	})
}
