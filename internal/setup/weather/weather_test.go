package weather

import (
	"math"
	"path/filepath"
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

// run is six hours from noon on 14 September 2020, at these longitudes and latitudes.
func run(points ...mesh.Point) Options {
	return Options{Clock: input.Clock{Start: time.Date(2020, 9, 14, 12, 0, 0, 0, time.UTC), Section: "weather"}, Duration: 21600, LonLat: points}
}

func sample(t *testing.T, path string, o Options, at float64) []dg.Air {
	t.Helper()
	w, _, err := Read(path, o)
	if err != nil {
		t.Fatal(err)
	}
	air := make([]dg.Air, max(len(o.LonLat), len(o.Points)))
	w.Fill(air, 0, at)
	return air
}

func near(a, b dg.Air, tolerance float64) bool {
	return math.Hypot(a.WindX-b.WindX, a.WindY-b.WindY) < tolerance && math.Abs(a.Pressure-b.Pressure) < tolerance
}

const series = "time,speed (knots),direction\n2020-09-14T12:00Z,36,270\n2020-09-14T13:00Z,,\n2020-09-14T18:00Z,36,360\n"

func TestUniform(t *testing.T) {
	o := run(mesh.Point{})
	want := dg.Air{WindX: 0.75 * 18.52, WindY: -0.25 * 18.52, Pressure: ambient}
	for _, text := range []string{series, "Wind\nTIME_S;U;V;Pressure\n0;18,52;0;1000\n21600;0;-18,52;990\n"} {
		if got := sample(t, inputtest.File(t, "w", text), o, 5400)[0]; !near(got, want, 1e-12) {
			t.Errorf("%q: got %v, want %v", text, got, want)
		}
	}
	o.North = []mesh.Point{{X: 0.6, Y: 0.8}}
	for at, want := range map[float64]dg.Air{0: {WindX: 0.8 * 18.52, WindY: -0.6 * 18.52, Pressure: ambient}, 21600: {WindX: -0.6 * 18.52, WindY: -0.8 * 18.52, Pressure: ambient}} {
		if got := sample(t, inputtest.File(t, "w", series), o, at)[0]; !near(got, want, 1e-12) {
			t.Errorf("on a turned map: got %v, want %v", got, want)
		}
	}
}

func TestRamp(t *testing.T) {
	air := make([]dg.Air, 1)
	Scale(Constant{WindX: 5, Pressure: ambient - 100}, 2, Ramp{Length: 200}).Fill(air, 0, 100)
	if want := (dg.Air{WindX: 10 * math.Tanh(1), Pressure: ambient - 100*math.Tanh(1)}); !near(air[0], want, 1e-9) {
		t.Errorf("got %v, want %v", air[0], want)
	}
}

// bestTrack is a made-up storm whose highest wind, 100 knots, blows half a degree from the eye.
const bestTrack = `AL, 09, 2020091412,   , BEST,   0, 250N,  800W, 100,  950, HU,  34, NEQ, 90, 90, 90, 90, 1010, 200,  30,
AL, 09, 2020091412,   , BEST,   0, 250N,  800W, 100,  950, HU,  50, NEQ, 50, 50, 50, 50, 1010, 200,  30,
AL, 09, 2020091418,   , BEST,   0, 260N,  800W, 100,    0, HU
`

func TestHollandStorm(t *testing.T) {
	radius := 30 * nauticalMile / earthRadius / degree
	for _, north := range []float64{1, -1} {
		text, lat := bestTrack, 25.5*north
		if north < 0 {
			text = strings.ReplaceAll(bestTrack, "0N,", "0S,")
		}
		points := []mesh.Point{{X: -80, Y: lat}, {X: 100, Y: 0}, {X: -80, Y: lat + radius}}
		for k := range 72 {
			sin, cos := math.Sincos(5 * degree * float64(k))
			points = append(points, mesh.Point{X: 280 + radius*cos/math.Cos(lat*degree), Y: lat + radius*sin})
		}
		air := sample(t, inputtest.File(t, "b", text), run(points...), 10800)
		if !near(air[0], dg.Air{Pressure: 95000}, 1e-6) || !near(air[1], dg.Air{Pressure: ambient}, 5) || math.Abs(air[2].Pressure-(95000+6300/math.E)) > 1e-6 {
			t.Errorf("the eye, the far side of the Earth and the eyewall have %v", air[:3])
		}
		if turn := math.Atan2(-air[2].WindY, -north*air[2].WindX) / degree; math.Abs(turn-20) > 7 {
			t.Errorf("north of the eye the wind %v turns in by %.0f°", air[2], turn)
		}
		speed := func(k int) float64 { return math.Hypot(air[3+k].WindX, air[3+k].WindY) }
		// Moving towards the pole, the storm is strongest on its east. The Coriolis force takes 3% off.
		if ratio := max(speed(4), speed(68)) / (100 * knot * ToTenMinute); ratio < 0.95 || ratio > 1 || speed(0)-speed(36) < 7 {
			t.Errorf("the highest wind is %.3f of the track's; east has %.1f m/s and west %.1f", ratio, speed(0), speed(36))
		}
	}
}

func TestForecastAcrossTheDateLine(t *testing.T) {
	path := inputtest.File(t, "a", "WP,09,2020091412,03,JTWC,0,250N,1795E,80,960\nWP,09,2020091412,03,JTWC,12,250N,1795W,80,970\n")
	o := run(mesh.Point{X: 180, Y: 25})
	if got := sample(t, path, o, 21600)[0]; !near(got, dg.Air{Pressure: 96500}, 1e-6) {
		t.Errorf("got %v in the eye", got)
	}
	o.LonLat[0].X = 0
	if _, warnings, _ := Read(path, o); len(warnings) != 2 || !strings.Contains(warnings[0].Problem, "no radius") || !strings.Contains(warnings[1].Problem, "no nearer") {
		t.Errorf("got the warnings %v", warnings)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		words string
	}{
		{strings.Replace(series, "T18", "T17", 1), 0, "the run needs 2020-09-14 12:00:00 UTC to 2020-09-14 18:00:00 UTC"},
		{strings.Replace(series, "T18", "T12", 1), 4, "repeated"},
		{strings.Replace(series, "360", "400", 1), 4, "no wind"},
		{"Date Time,speed,direction\n2020-09-14T12:00Z,3,0\n", 1, "weather.units"},
		{"time_s,u\n0,1\n", 1, "time,u,v"},
		{"time_s,u,v\n0,-500,1\n", 2, "beyond any storm"},
		{"GRIB\x00\x00\x00\x02", 0, "GRIB"},
		{strings.Replace(bestTrack, "1418", "1417", 1), 0, "covers"},
		{strings.Replace(bestTrack, "260N", "26.0", 1), 3, "no position"},
		{strings.Replace(bestTrack, "260N,  800W", "260N,  800E", 1), 3, "the eye moves"},
		{strings.Replace(bestTrack, "09, 2020091418", "10, 2020091418", 1), 3, "second storm"},
		{strings.ReplaceAll(bestTrack, "950", "95000"), 1, "hPa"},
		{strings.ReplaceAll(bestTrack, "950", "0"), 1, "lacks"},
		{strings.ReplaceAll(bestTrack, "BEST", "OFCL"), 3, "second forecast"},
		{bestTrack[:len(bestTrack)-20], 3, "cut short"},
	} {
		_, _, err := Read(inputtest.File(t, "w", c.text), run(mesh.Point{X: -80, Y: 25}))
		inputtest.Fault(t, err, c.line, c.words)
	}
	_, _, err := Read(inputtest.File(t, "w", bestTrack), run())
	inputtest.Fault(t, err, 0, "where on Earth")
}

func TestDamagedFilesGiveFiniteWeatherOrAreRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "w")
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range []string{series, bestTrack} {
			inputtest.Write(t, path, inputtest.Damage(t, text))
			w, _, err := Read(path, run(mesh.Point{X: -80.2, Y: 25}))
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
