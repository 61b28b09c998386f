package weather

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/dg"
	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

// owiText returns the files of pressure and wind on five by four points from 81° W, 24° N, every three hours.
func owiText(records int, air func(k int, lon, lat float64) dg.Air) (pressure, wind string) {
	var files [2]strings.Builder
	for k := range records {
		for part, field := range []func(dg.Air) float64{
			func(a dg.Air) float64 { return a.Pressure / 100 }, func(a dg.Air) float64 { return a.WindX }, func(a dg.Air) float64 { return a.WindY },
		} {
			file := &files[min(part, 1)]
			if k == 0 && part < 2 {
				fmt.Fprintf(file, "%-55s2020091412     2020091421\n", "Oceanweather WIN/PRE Format")
			}
			if part < 2 {
				fmt.Fprintf(file, "iLat=   4iLong=   5DX=0.5000DY=1.0000SWLat=24.00000SWLon=-81.0000DT=20200914%d00\n", 12+3*k)
			}
			for i := range 20 {
				if fmt.Fprintf(file, "%10.5f", field(air(k, -81+0.5*float64(i%5), 24+float64(i/5)))); i%8 == 7 || i == 19 {
					fmt.Fprintln(file)
				}
			}
		}
	}
	return files[0].String(), files[1].String()
}

func sloping(k int, lon, lat float64) dg.Air {
	return dg.Air{WindX: lon + 80 + float64(k), WindY: -lat, Pressure: 100000 + 100*lat*(lon+80)}
}

func owiFiles(t inputtest.Failer, dir, pressure, wind string) string {
	inputtest.Write(t, filepath.Join(dir, "storm.pre"), pressure)
	inputtest.Write(t, filepath.Join(dir, "storm.win"), wind)
	return filepath.Join(dir, "storm.win")
}

func TestOWIIsBilinear(t *testing.T) {
	pressure, wind := owiText(3, sloping)
	many := make([]mesh.Point, 30) // more nodes than the grid has points
	for i := range many {
		many[i] = mesh.Point{X: 279 + 2*float64(i)/29, Y: 27 - 3*float64(i)/29}
	}
	for _, nodes := range [][]mesh.Point{many[7:9], many} {
		for _, ends := range []string{"\n", "\r\n"} {
			path := owiFiles(t, t.TempDir(), strings.ReplaceAll(pressure, "\n", ends), strings.ReplaceAll(wind, "\n", ends))
			for i, got := range sample(t, path, run(nodes...), 16200) {
				want := sloping(1, nodes[i].X-360, nodes[i].Y)
				if want.WindX += 0.5; !near(got, want, 0.01) {
					t.Errorf("node %d has %v, want %v", i, got, want)
				}
			}
		}
	}
}

func TestOWIMistakesAreNamed(t *testing.T) {
	pressure, wind := owiText(3, sloping)
	for _, c := range []struct {
		pressure, wind string
		line           int
		words          string
	}{
		{pressure, wind[:len(wind)-30], 16, "cut short"},
		{pressure[:strings.LastIndex(pressure, "iLat")], wind, 9, "ends before"},
		{wind, wind, 2, "same quantity"},
		{strings.Replace(pressure, "1500", "1400", 1), wind, 6, "grid or date"},
		{pressure, strings.Replace(wind, "-24.00000", "*********", 1), 6, "no number"},
		{pressure, strings.Replace(wind, "-24.00000", "-240.0000", 1), 2, "cannot be"},
		{pressure, strings.Replace(wind, " -25.00000", "-999.00000", 5), 2, `outside = "calm"`},
		{pressure, strings.Replace(wind, "iLat=   4", "iLat=9999999999", 1), 2, "gives no grid"},
	} {
		_, _, err := Read(owiFiles(t, t.TempDir(), c.pressure, c.wind), run(mesh.Point{X: -80.2, Y: 24.5}))
		inputtest.Fault(t, err, c.line, c.words)
	}
	_, _, err := Read(filepath.Join("testdata", "one-record.222"), january())
	inputtest.Fault(t, err, 0, "OWI: the file covers")
}

func TestPowellsDragFollowsTheEye(t *testing.T) {
	pressure, wind := owiText(4, func(k int, lon, lat float64) dg.Air { // the eye moves east along 25° N
		return dg.Air{WindX: 45, Pressure: 95000 + 1000*math.Hypot(lon+80.5-0.5*float64(min(k, 2)), lat-25)}
	})
	o := run(mesh.Point{X: -79.5, Y: 24.2}, mesh.Point{X: -79.5, Y: 26}, mesh.Point{X: -80.5, Y: 25.2})
	w, _, err := Read(owiFiles(t, t.TempDir(), pressure, wind), o)
	if err != nil {
		t.Fatal(err)
	}
	d := &Drag{Max: 0.0025}
	if !d.UsePowell(w, o) {
		t.Fatal("no eye was found")
	}
	air, got := make([]dg.Air, 3), make([]float64, 3)
	for at, want := range map[float64]string{3600: "[0.0025 0.0025 0.0025]", 20000: "[0.003 0.001 0.001]"} {
		w.Fill(air, 0, at)
		if d.At(got, air, at); fmt.Sprintf("%.4g", got) != want {
			t.Errorf("after %g s the right, the left and the rear have %v, want %s", at, got, want)
		}
	}
	if left, between := powell(30, -50), powell(30, 20); left != 0.0045 || math.Abs(between-0.00325) > 1e-12 {
		t.Errorf("at 30 m/s the left has %g, and the front %g", left, between)
	}
}

func TestDamagedGridsGiveFiniteWeatherOrAreRefused(t *testing.T) {
	dir := t.TempDir()
	pressure, wind := owiText(3, sloping)
	square, err := mesh.Rectangle(1, 1, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	plain := map[int]string{
		3: "20091412\n1 2\n3 4\n90 90\n180 180\n20091418\n1 2\n3 4\n90 90\n180 180\n",
		4: "1 10 10 1000\n #\n2 10 10 990\n #\n",
		5: strings.Repeat("1 5 5 10\n2 5 5 10\n3 5 5 10\n4 5 5 10\n", 2),
		7: strings.Repeat("0.001 0 1e5\n", 8),
	}
	finite := func(t *rapid.T, w Source, nodes int) {
		air := make([]dg.Air, nodes)
		if w.Fill(air, 0, 1000); !near(air[0], dg.Air{Pressure: ambient}, 130000) {
			t.Fatalf("got %v", air[0])
		}
	}
	sharedtest.Property(t, func(t *rapid.T) {
		o := run(mesh.Point{X: -80.2, Y: 24.5})
		if w, _, err := ReadOWI([]OWIGrid{{File: owiFiles(t, dir, pressure, inputtest.Damage(t, wind))}}, o); !inputtest.Refusal(t, err) {
			finite(t, w, 1)
		}
		nws, path := rapid.SampledFrom([]int{3, 4, 5, 7}).Draw(t, "NWS"), filepath.Join(dir, "fort.22")
		inputtest.Write(t, path, inputtest.Damage(t, plain[nws]))
		o.Interval = 21600
		if w, _, err := ReadFort22(path, Fort22{nws, 2, 2, 1, 0, 1, 1}, mesh.Wrap(square), o); !inputtest.Refusal(t, err) {
			finite(t, w, 4)
		}
	})
}
