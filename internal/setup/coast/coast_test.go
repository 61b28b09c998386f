package coast

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/stations"
)

// harbour is a case on a mesh of 3 by 2 nodes, which is open to the west.
var harbour = map[string]string{
	"case.toml": `[mesh]
file = "fort.14"
[time]
start = 2024-03-01T00:00:00Z
duration = "1d"
step = "10min"
[[boundary]]
name = "open1"
tide = [{ name = "M2", amplitude = 0.5, phase = 90 }]
[stations]
file = "stations.csv"
[observations]
file = "gauges.csv"
sigma = 0.05
[assimilation]
window = "6h"
state.sigma_level = 0.1
`,
	"fort.14": `harbour
4 6
1 0 0 10
2 1000 0 6
3 2000 0 2
4 0 800 10
5 1000 800 6
6 2000 800 -3
1 3 1 2 5
2 3 1 5 4
3 3 2 3 6
4 3 2 6 5
1
2
2
4
1
1
6
6 0
1
2
3
6
5
4
`,
	"stations.csv": "name,x,y\nPier,500,100\nQuay,1500,100\n",
	"gauges.csv": `time,station,level
2024-02-29T23:00:00Z,Pier,0.0
2024-03-01T01:00:00Z,Pier,0.1
2024-03-01T02:00:00Z,Pier,0.2
2024-03-01T01:00:00Z,Quay,0.3
2024-03-01T14:00:00Z,Quay,0.4
2024-03-05T00:00:00Z,Quay,0.5
`,
}

// edit changes the harbour: in File it puts New for every Old, or makes New the
// whole file. With no File, New is an override.
type edit struct{ file, old, new string }

func set(override string) edit { return edit{new: override} }

func load(t *testing.T, edits ...edit) (*Coast, error) {
	t.Helper()
	c, err := write(t, edits...)
	if err != nil {
		return nil, err
	}
	return Load(c)
}

func write(t *testing.T, edits ...edit) (*casefile.Case, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	files, sets := map[string]string{}, []string(nil)
	for name, text := range harbour {
		files[name] = text
	}
	for _, e := range edits {
		switch {
		case e.file == "":
			sets = append(sets, e.new)
		case e.old == "":
			files[e.file] = e.new
		case !strings.Contains(files[e.file], e.old):
			t.Fatalf("%s has no %q", e.file, e.old)
		default:
			files[e.file] = strings.ReplaceAll(files[e.file], e.old, e.new)
		}
	}
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return casefile.Load("case.toml", sets...)
}

func loaded(t *testing.T, edits ...edit) *Coast {
	t.Helper()
	co, err := load(t, edits...)
	if err != nil {
		t.Fatal(err)
	}
	return co
}

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*math.Abs(b)+1e-12 }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// inDegrees moves the harbour to 3° W, 54° N.
var inDegrees = []edit{
	{"fort.14", "1 0 0 10\n2 1000 0 6\n3 2000 0 2\n4 0 800 10\n5 1000 800 6\n6 2000 800 -3",
		"1 -3 54 10\n2 -2.99 54 6\n3 -2.98 54 2\n4 -3 54.01 10\n5 -2.99 54.01 6\n6 -2.98 54.01 -3"},
	{"stations.csv", "", "name,lon,lat\nPier,-2.995,54.001\nQuay,-2.982,54.001\n"},
	set("mesh.coordinates=lonlat"),
}

// onGrid puts it at the same place in UTM zone 30.
var onGrid = []edit{
	{"fort.14", "1 0 0 10\n2 1000 0 6\n3 2000 0 2\n4 0 800 10\n5 1000 800 6\n6 2000 800 -3",
		"1 500000 5983522 10\n2 501000 5983522 6\n3 502000 5983522 2\n4 500000 5984322 10\n5 501000 5984322 6\n6 502000 5984322 -3"},
	inDegrees[1],
	set("mesh.utm_zone=30N"),
}

func with(edits []edit, more ...edit) []edit { return slices.Concat(edits, more) }

func TestHarbour(t *testing.T) {
	co := loaded(t, set("observations.datum=-0.1"), set("observations.offsets.quay=0.05"), set("stations.holdout=QUAY"), set("initial.level=0.2"))
	if len(co.Warnings) > 0 || co.Twin() || co.Stations[0].Holdout || !co.Stations[1].Holdout {
		t.Errorf("warnings %v, stations %+v", co.Warnings, co.Stations)
	}
	pier, quay := co.Observations[0], co.Observations[1]
	near(t, "the pier's times", pier.Times, 3600, 7200)
	near(t, "the pier's levels", pier.Values, 0, 0.1)
	near(t, "the quay's levels", quay.Values, 0.15, 0.25)
	near(t, "the pier's depth", []float64{co.Stations[0].Bed, co.Model.Sample(&co.Stations[0], stations.Depth, co.Model.Initial(), nil)}, 8, 8.2)
	wave := co.Model.Config.Boundaries[0].Tide[0]
	near(t, "M2", []float64{period(wave), wave.Amplitude[0], wave.Phase[0]}, 44714.16, 0.5, math.Pi/2)
	near(t, "the usual friction", co.Model.Coefficient()[:1], 0.025)
}

func TestFields(t *testing.T) {
	grid := edit{"bed.asc", "", "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 2000\n-30 -10\n-30 -10\n"}
	for depth, want := range map[string][]float64{
		`{west=9,east=5}`:                           {9, 7, 5, 9, 7, 5},
		`{south=-4,north=-8,positive="up"}`:         {4, 4, 4, 8, 8, 8},
		`{file="bed.asc",positive="up",scale=0.5}`:  {15, 10, 5, 15, 10, 5},
		`{file="bed.asc",positive="up",offset=1.5}`: {31.5, 21.5, 11.5, 31.5, 21.5, 11.5},
	} {
		near(t, depth, loaded(t, grid, set("mesh.depth="+depth)).Model.Config.Depth, want...)
	}
	near(t, "min_depth", loaded(t, set("mesh.min_depth=3")).Model.Config.Depth, 10, 6, 3, 10, 6, 3)
}

func TestPlacedMeshes(t *testing.T) {
	for name, edits := range map[string][]edit{"degrees": inDegrees, "UTM": onGrid} {
		co := loaded(t, edits...)
		near(t, name+": Coriolis", co.Model.Config.Coriolis[:1], 2*7.2921e-5*math.Sin(54*degree))
		if len(co.Warnings) > 0 || co.Stations[0].Cell != 0 || co.Stations[1].Cell != 2 {
			t.Errorf("%s: warnings %v, stations %+v", name, co.Warnings, co.Stations)
		}
	}
}

func TestBoundarySignals(t *testing.T) {
	flow := edit{"flow.csv", "", "time_s,discharge\n0,10\n172800,30\n"}
	b := loaded(t, flow, set(`boundary=[{name="open1",discharge=5,series={file="flow.csv",units="m3/s",offset=1}}]`)).Model.Config.Boundaries[0]
	if b.Kind != dg.Discharge || b.Mean != 0 || b.Series(86400) != 26 {
		t.Errorf("the river is %+v, with %g after a day", b, b.Series(86400))
	}
	b = loaded(t, set(`boundary=[{name="OPEN1",type="flather",tide=[{frequency=1e-4,amplitude=[1,2],phase=30,nodal_factor=0.5,equilibrium_argument=120}]}]`)).Model.Config.Boundaries[0]
	if b.Kind != dg.Flather || b.Name != "open1" {
		t.Errorf("the boundary is %+v", b)
	}
	near(t, "amplitudes and phases", slices.Concat(b.Tide[0].Amplitude, b.Tide[0].Phase), 0.5, 1, -math.Pi/2, -math.Pi/2)
	// S2's argument is twice the sun's hour angle: a quarter turn at three o'clock.
	b = loaded(t, set("time.start=2024-02-29T03:00:00Z"), set("time.duration=2d"), set(`boundary.0.tide=[{name="S2",amplitude=1,phase=100,greenwich=true}]`)).Model.Config.Boundaries[0]
	near(t, "a Greenwich phase", []float64{math.Sin(b.Tide[0].Phase[0])}, math.Sin(10*degree))
}

func TestTwin(t *testing.T) {
	co := loaded(t, set("observations.file="), set("observations.every=8h"), set("assimilation.forecast=8h"),
		set("truth={mesh.depth=20,offsets.Quay=0.75}"), set("observations.offsets.Quay=0.25"))
	if !co.Twin() || len(co.Observations) != 2 || co.Observations[0].Offset != 0 || co.Observations[1].Offset != 0.5 {
		t.Fatalf("the observations are %+v", co.Observations)
	}
	near(t, "times", co.Observations[1].Times, 28800, 57600, 86400, 115200)
	near(t, "depths", []float64{co.Model.Config.Depth[0], co.Truth.Config.Depth[0]}, 10, 20)
	near(t, "the truth's α", co.Truth.Config.Alpha, co.Model.Config.Alpha...)
}

func TestTwinIsWarnedOnce(t *testing.T) {
	co := loaded(t, set("observations.file="), set("mesh.depth=0.4"), set("truth.mesh.depth=0.3"))
	if len(co.Warnings) != 1 {
		t.Errorf("a boundary that dries in both runs gives %v", co.Warnings)
	}
}

func TestDatumLeavesAlphaAlone(t *testing.T) {
	low := loaded(t, set("mesh.depth={west=6,east=-1}"))
	high := loaded(t, set("mesh.depth={west=-94,east=-101}"), set("initial.level=100"), set("boundary.0.mean=100"), set("observations.datum=100"))
	near(t, "α", high.Model.Config.Alpha, low.Model.Config.Alpha...)
	if len(high.Warnings) > 0 {
		t.Errorf("warnings: %v", high.Warnings)
	}
}

func TestFingerprintNamesWhatChanged(t *testing.T) {
	surge := []edit{{"surge.csv", "", "time_s,level\n0,0\n43200,0.1\n200000,0.2\n"}, set(`boundary.0.series="surge.csv"`), set("physics.wetdry_alpha=0.5")}
	before := loaded(t, surge...).Fingerprint(43200)
	for _, test := range []struct {
		edit edit
		want string
	}{
		{set("time.duration=2d"), ""},
		{edit{"surge.csv", "200000,0.2", "200000,0.3"}, ""},
		{edit{"fort.14", "\n", "\r\n"}, ""},
		{edit{"surge.csv", "43200,0.1", "43200,0.11"}, "boundary forcing"},
		{set("boundary.0.tide.0.phase=91"), "boundary forcing"},
		{edit{"fort.14", "3 2000 0 2", "3 2001 0 2"}, "mesh"},
		{edit{"fort.14", "3 2000 0 2", "3 2000 0 2.001"}, "depth"},
		{set("physics.friction.n=0.026"), "friction"},
		{set(`physics.friction={law="linear",drag=0.025}`), "friction"},
		{set("weather.wind=[1,0]"), "weather"},
		{edit{"stations.csv", "500,100", "501,100"}, "stations"},
	} {
		var changed []string
		for i, part := range loaded(t, with(surge, test.edit)...).Fingerprint(43200) {
			if part != before[i] {
				changed = append(changed, part.Name)
			}
		}
		if got := strings.Join(changed, ", "); got != test.want {
			t.Errorf("%+v changes %q, want %q", test.edit, got, test.want)
		}
	}
}

func TestFingerprintSeesAnHourOfWeatherChange(t *testing.T) {
	const day = 86400
	windy := []edit{
		{"wind.csv", "", "time_s,u (m/s),v (m/s)\n0,5,0\n3600,5,0\n5400,5,1\n7200,5,0\n200000,5,0\n"}, set(`weather.file="wind.csv"`),
	}
	before := loaded(t, windy...).Fingerprint(day)
	if slices.Equal(before, loaded(t, with(windy, edit{"wind.csv", "5400,5,1", "5400,5,9"})...).Fingerprint(day)) {
		t.Error("the gust changes nothing")
	}
}

func TestDescribe(t *testing.T) {
	var b strings.Builder
	loaded(t, set("weather.wind=[3,4]")).Describe(&b, 1)
	for _, want := range []string{"6 nodes, 4 triangles", "depth -3 to 10 m", "1 node dry", "(wetdry_alpha) = 0.05 m", "M2: amplitude 0.5",
		"wind up to 5 m/s", "144 steps", "4 usable values", "4 windows", "time: about", "memory: about"} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("no %q in\n%s", want, &b)
		}
	}
}
