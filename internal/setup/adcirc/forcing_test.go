package adcirc

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"swe-da/dg"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/field"
)

// onGlobe puts a run on the channel at 72° W, 40° N.
func (f folder) onGlobe() folder {
	return f.set("1 ! ICS", "2 ! ICS", "0 ! NCOR", "1 ! NCOR", "1500 500", "-71.995 40.005", "500 250", "-71.99 40.0101").
		edit("fort.14", " 0 0 ", " -72 40 ", "2000 0", "-71.98 40", "1000 0", "-71.99 40", " 0 1000", " -72 40.01", "1000 1000", "-71.99 40.01", "2000 1000", "-71.98 40.01")
}

func (f folder) withWind(nws, line, file string) folder {
	return f.set("0 ! NWS", nws+" ! NWS", "REFTIM", "REFTIM\n"+line, "NSTAV", "NSTAV\n0 0 0 0\n0").edit("fort.22", "", file)
}

func (f folder) withNamelist(text string) folder { return f.set("1e-10 25\n", "1e-10 25\n"+text+"\n") }

// withOWI adds a pair of files whose record k, at day k of September, has a wind of base + k m/s towards the east.
func (f folder) withOWI(pressure, wind string, west, base float64, days ...int) folder {
	p, w := "Oceanweather WIN/PRE Format\n", "Oceanweather WIN/PRE Format\n"
	for _, k := range days {
		heading := fmt.Sprintf("iLat=   2iLong=   2DX=1.0000DY=1.0000SWLat= 39.5000SWLon=%8.4fDT=202009%02d0000\n", west, k)
		p += heading + "1000 1000 1000 1000\n"
		w += heading + strings.Repeat(fmt.Sprintf("%10.5f", base+float64(k)), 4) + "\n0 0 0 0\n"
	}
	return f.edit(pressure, "", p).edit(wind, "", w)
}

var unramped = channel.set("1 ! NRAMP", "0 ! NRAMP")

// airAt returns the weather at the mesh's node with that number.
func airAt(co *coast.Coast, id int, t float64) dg.Air {
	air := make([]dg.Air, len(co.Mesh.Nodes))
	co.Model.Config.Weather.At(air, t)
	n, _ := co.Mesh.Node(id)
	return air[n]
}

// stressAt returns the stress along x, over the density of water.
func stressAt(co *coast.Coast, id int, t float64) float64 {
	cfg := co.Model.Config
	air, drag := make([]dg.Air, len(co.Mesh.Nodes)), make([]float64, len(co.Mesh.Nodes))
	cfg.Weather.At(air, t)
	n, _ := co.Mesh.Node(id)
	speed := math.Hypot(air[n].WindX, air[n].WindY)
	if drag[n] = min((0.75+0.067*speed)*1e-3, cfg.MaxDrag); cfg.WindDrag != nil {
		cfg.WindDrag.At(drag, air, t)
	}
	return drag[n] * 1.293 / 997 * speed * air[n].WindX
}

func roughly(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-5*math.Abs(want)) {
		t.Errorf("%s is %.8g, want %.8g", what, got, want)
	}
}

func TestOWIRecordsAreCounted(t *testing.T) {
	run := unramped.onGlobe().withWind("12", "86400", "2\n0\n1.5\n").
		withOWI("fort.221", "fort.222", -72.5, 10, 1, 2, 3, 4).withOWI("fort.223", "fort.224", -71.985, 20, 2, 3)
	for _, c := range []struct {
		run        folder
		at         float64
		west, east float64 // the wind outside the nest and in it, before DWM
	}{
		{run, 0, 11, 11},
		{run, day / 2, 11.5, 16.5},
		{run, 1.5 * day, 12.5, 22.5},
		{run.edit("fort.22", "\n0\n", "\n-1\n"), 0, 12, 22},
		{run.edit("fort.22", "\n0\n", "\n1\n"), day / 2, 5.5, 5.5},
		{run.set("86400", "21600"), 0.875 * day, 7, 7}, // halfway from the last record to calm
		{run.edit("fort.22", "2\n0\n1.5\n", "-1\n0\n1.5\n\"fort.221\", 'fort.222'\n"), day, 12, 12},
	} {
		co, _ := c.run.load(t, t.TempDir())
		roughly(t, "the wind outside the nest", airAt(co, 11, c.at).WindX, 1.5*c.west)
		roughly(t, "the wind in the nest", airAt(co, 13, c.at).WindX, 1.5*c.east)
	}
}

func hotStartFile(seconds float64) string {
	return string(binary.LittleEndian.AppendUint64(make([]byte, 16), math.Float64bits(seconds)))
}

func TestAHotStartSpinsUp(t *testing.T) {
	run := unramped.onGlobe().set("0 ! IHOT", "67 ! IHOT", "1.5 ! RNDAY", "6 ! RNDAY").withWind("-12", "86400", "1\n0\n1\n").withOWI("fort.221", "fort.222", -72.5, 10, 5, 6, 7)
	for source, c := range map[string]struct {
		run folder
		hot float64
	}{"a guess": {run, 4 * day}, "by fort.67": {run.edit("fort.67", "", hotStartFile(4.5*day)), 4.5 * day}} {
		co, printed := c.run.load(t, t.TempDir())
		expect(t, "the tide's ramp", co.Model.Config.Boundaries[0].Ramp, 2*day)
		expect(t, "the wind of the spin-up", airAt(co, 11, 2*day).WindX, 0)
		roughly(t, "the wind a day after the hot start", airAt(co, 11, c.hot+day).WindX, 16*math.Tanh(c.hot/day+1))
		if _, lost, _ := strings.Cut(printed, "CHANGE THE ANSWER"); !strings.Contains(lost, source) {
			t.Error(printed)
		}
	}
	co, _ := river.set("0 ! IHOT", "68 ! IHOT", "ANGINN", "ANGINN\n-1 ! NFFR").edit("fort.68", "", hotStartFile(day)).
		edit("fort.20", "", "43200\n0.1\n0.1\n0.3\n0.3\n").load(t, t.TempDir())
	expect(t, "the river of the spin-up", signal(co.Model.Config.Boundaries[1], 0, 1000), 100)
	expect(t, "the river after the hot start", signal(co.Model.Config.Boundaries[1], 0, 1.25*day), 200)
}

func TestPlainWindFiles(t *testing.T) {
	const grid = "2 2 1000 0 1000 4000 129600"
	nodes := func(values string) (text string) {
		for _, id := range []int{11, 13, 12, 99, 14, 15, 16} {
			text += fmt.Sprintln(id, values)
		}
		return text
	}
	garratt := func(speed float64) float64 { return (0.75 + 0.067*speed) * 1e-3 * 1.293 / 997 * speed * speed }
	for _, c := range []struct {
		nws, line, file  string
		stress, pressure float64 // at node 13, halfway through the run
	}{
		{"2", "129600", nodes("0.001 0 10") + nodes("0.02 0 10.2"), 0.0105, 10.1 * 9810},
		{"3", "20 9 1 6 0 0\n" + grid, "20090106\n0 0\n8 12\n270 270\n270 270\n20090218\n0 0\n20\n20\n270 270\n270 270\n", garratt(15), 101300},
		{"4", "129600", "      13  2.00000E+01  0.00000E+00  1.00000E+03\n #\n      11  1.00000E+00  0.00000E+00  0.00000E+00\n #\n", garratt(10 * 1852.0 / 3600), 100650},
		{"5", "129600", nodes("10 0 10") + nodes("20 0 10"), garratt(15), 98100},
		{"6", grid, strings.Repeat("0 0 1e5\n0 0 1e5\n10 0 99000\n20 0 98000\n", 2), garratt(15), 98500},
		{"7", grid, strings.Repeat("0 0 1e5\n0 0 1e5\n0.0001 0 1e5\n0.0003 0 1e5\n", 2), 0.0002, 1e5},
	} {
		co, _ := unramped.withWind(c.nws, c.line, c.file).load(t, t.TempDir())
		roughly(t, "the stress for NWS "+c.nws, stressAt(co, 13, 64800), c.stress)
		roughly(t, "the pressure for NWS "+c.nws, airAt(co, 13, 64800).Pressure, c.pressure)
	}
}

func TestWhatStandsBetweenWindAndStress(t *testing.T) {
	steady := func(f folder) folder {
		return f.withWind("6", "2 2 1000 0 1000 4000 129600", strings.Repeat("30 0 100300\n", 8))
	}
	const full = 0.00276 * 1.293 / 997 * 900
	co, _ := steady(channel).load(t, t.TempDir())
	roughly(t, "the ramped stress", stressAt(co, 12, day/8), math.Tanh(1)*full)

	co, _ = steady(channel).set("1 ! NRAMP", "8 ! NRAMP", "0.25 !", "1 1 0.5 1 1 1 0.25 1 0.75 !").load(t, t.TempDir())
	expect(t, "the stress before its ramp", stressAt(co, 12, day/2), 0)
	roughly(t, "the delayed stress", stressAt(co, 12, 0.875*day), math.Tanh(1)*full)
	expect(t, "the start of the tide's ramp", co.Model.Config.Boundaries[0].RampStart, day/2)

	co, _ = steady(unramped).withNamelist("&metControl ! a/b\n WindDragLimit=2d-3, rhoAir = 1.15\n invertedBarometerOnElevationBoundary=.TRUE.\n/").load(t, t.TempDir())
	roughly(t, "the capped stress", stressAt(co, 12, 0), 0.002*1.15/997*900)
	levels := make([]float64, 2)
	co.Model.Config.Boundaries[0].Nodal(levels, 0)
	roughly(t, "the inverted barometer", levels[1], 1000/(997*9.81))

	co, _ = steady(withAttribute(field.Canopy, "1", "0").set("1 ! NRAMP", "0 ! NRAMP")).load(t, t.TempDir())
	expect(t, "the stress under trees", stressAt(co, 12, 0), 0)
	roughly(t, "the stress in the open", stressAt(co, 11, 0), full)

	rough := withAttribute(field.Roughness, strings.Repeat("0 ", 12), "0.5"+strings.Repeat(" 0", 11)).edit("fort.13", "unitless\n1\n", "m\n12\n", "99 1", "99 12*1")
	co, _ = steady(rough.set("1 ! NRAMP", "0 ! NRAMP")).load(t, t.TempDir())
	land, sea := 0.5-4.0/30, 0.018/9.81*0.00276*900
	speed := 30 * math.Pow(land/sea, 0.0706) * math.Log(10/land) / math.Log(10/sea)
	roughly(t, "the stress behind rough land", stressAt(co, 12, 0), (0.75+0.067*speed)*1e-3*1.293/997*speed*speed)
	roughly(t, "the stress at sea", stressAt(co, 11, 0), full)
}

func TestViscosityAndDryLand(t *testing.T) {
	nodal := withAttribute(field.Viscosity, "0.1", "0.3")
	for want, run := range map[string]folder{
		"[2 2 2 2 2 2] [] 0":             channel.set("0 ! ESLM", "2 ! ESLM"),
		"[] [0.2 0.2 0.2 0.2 0.2 0.2] 0": channel.set("0 ! ESLM", "-0.2 ! ESLM"),
		"[0.1 0.1 0.3 0.1 0.1 0.1] [] 0": nodal.set("0 ! ESLM", "2 ! ESLM"),
		"[] [0.1 0.1 0.3 0.1 0.1 0.1] 0": nodal.set("0 ! ESLM", "-0.2 ! ESLM"),
		"[] [0.5 0.5 0.5 0.5 0.5 0.5] 7": channel.set("0 ! ESLM", "0.5 ! ESLM").withNamelist("&Smag_Control SMAG_Comp_Flag=T, SMAG_Upper_Lim=7 /"),
	} {
		co, _ := run.load(t, t.TempDir())
		if cfg := co.Model.Config; fmt.Sprint(cfg.Viscosity, cfg.Smagorinsky, cfg.MaxViscosity) != want {
			t.Errorf("got %v, %v and %v, want %s", cfg.Viscosity, cfg.Smagorinsky, cfg.MaxViscosity, want)
		}
	}
	co, _ := withAttribute(field.StartDry, "0", "1").set("1 ! NOLIFA", "2 ! NOLIFA").load(t, t.TempDir())
	if level := co.Model.Level; level[2] > -4 || level[0] != 0 {
		t.Errorf("node 12 should start dry: %v", level)
	}
	co, _ = withAttribute(field.RiverLevel, "-99999", "1.5").load(t, t.TempDir())
	if !slices.Equal(co.Model.Level, []float64{0, 0, 1.5, 0, 0, 0}) {
		t.Errorf("the river should start high: %v", co.Model.Level)
	}
}

func TestTidalPotential(t *testing.T) {
	loading := "K1 SAL\n7.29e-5\n1\nK1\n"
	for _, id := range []int{11, 13, 12, 99, 14, 15, 16} {
		loading += fmt.Sprintln(id, 0.02, 50)
	}
	co, _ := channel.onGlobe().set("0 ! NTIP", "2 ! NTIP", "0 ! REFTIM", "-1 ! REFTIM", "0 ! NTIF", "1 ! NTIF\nK1\n0.14 7.29e-5 0.7 1.1 30").
		edit("fort.24", "", loading).load(t, t.TempDir())
	levels := make([]float64, 6)
	co.Model.Config.Potential.At(levels, day/8)
	angle := 7.29e-5*1.125*day + 30*degree
	roughly(t, "the equilibrium tide", levels[0], math.Tanh(1)*1.1*(0.14*0.7*math.Sin(80*degree)*math.Cos(angle-72*degree)+0.02*math.Cos(angle-50*degree)))
}

// The wanted values are those of ADCIRC 56.2.1's fort.71 and fort.72, at node 2.
func TestTheVortexHasADCIRCsOptions(t *testing.T) {
	run := folder{}
	for _, name := range []string{"fort.14", "fort.15", "fort.22"} {
		text, err := os.ReadFile(filepath.Join("testdata", "nws8-best-then-ofcl", name))
		must(t, err)
		run[name] = string(text)
	}
	co, printed := run.set("0 ! NCOR", "1 ! NCOR").
		withNamelist("&nws08Control BCalc='exact', backgroundWindModel='LC12', useInflow=T, thetaLatDep=T /").load(t, t.TempDir())
	if strings.Contains(printed, "WILL CHANGE") {
		t.Error(printed)
	}
	for at, want := range map[float64]dg.Air{
		64800:  {WindX: 2.985, WindY: 16.361, Pressure: 100699},
		108000: {WindX: 27.028, WindY: 12.795, Pressure: 99775},
		151200: {WindX: 15.074, WindY: -8.798, Pressure: 100682},
	} {
		if got := airAt(co, 2, at); math.Hypot(got.WindX-want.WindX, got.WindY-want.WindY) > 0.1 || math.Abs(got.Pressure-want.Pressure) > 10 {
			t.Errorf("at %g s got %+v, want %+v", at, got, want)
		}
	}
}
