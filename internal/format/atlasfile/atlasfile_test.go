package atlasfile

import (
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input/inputtest"
	"swe-da/internal/sharedtest"
)

// Each file of testdata comes from the CDL beside it, by ncgen; that of FES with -k nc4.

func at(places ...[2]float64) Options {
	return Options{Places: places, Wanted: func(string) bool { return true }, IsName: func(word string) bool { return word == "MKS2" }}
}

func TestLayouts(t *testing.T) {
	lag := func(size, degrees float64) complex128 { return cmplx.Rect(size, degrees*math.Pi/180) }
	for _, c := range []struct {
		file, name string
		place      [2]float64
		want       complex128
		borrowed   float64 // km
	}{
		{"tpxo.nc", "M2", [2]float64{90, 0}, lag(2, 90), 0},
		{"tpxo.nc", "M2", [2]float64{45, -10}, lag(1.5, 90), 0}, // between the last longitude and the first
		{"tpxo.nc", "M2", [2]float64{-160, -5}, lag(1, 90), 0},  // three corners are land
		{"tpxo.nc", "K1", [2]float64{-45, 3}, lag(3.5*math.Sqrt2, -45), 0},
		{"h_s2_atlas.nc", "S2", [2]float64{-9.5, 51.5}, 0.325, 0},
		{"h_s2_atlas.nc", "S2", [2]float64{9.5, 51.5}, cmplx.NaN(), 0},
		{"mks2_fes.nc", "MKS2", [2]float64{-0.5, 50.25}, complex(0.175*math.Cos(math.Pi/18), 0), 0},
		{"mks2_fes.nc", "MKS2", [2]float64{1, 50}, lag(0.2, 10), 71.5},
	} {
		o := at(c.place)
		o.Wanted = func(name string) bool { return name == c.name }
		waves, _, err := Read(filepath.Join("testdata", c.file), o)
		if err != nil || len(waves) != 1 {
			t.Fatalf("%s: got %v, %v", c.file, waves, err)
		}
		if got := waves[0].Values[0]; cmplx.Abs(got-c.want) > 1e-6 || cmplx.IsNaN(got) != cmplx.IsNaN(c.want) || math.Abs(waves[0].Borrowed[0]/1000-c.borrowed) > 0.1 {
			t.Errorf("%s at %v: got %v, want %v from %g km", c.file, c.place, waves[0], c.want, c.borrowed)
		}
	}
}

// seamless repeats its first meridian, and names its constituents along their dimension.
const seamless = `netcdf a { dimensions: cons = 2; lat = 2; lon = 5;
variables: string cons(cons); double lon(lon), lat(lat); float amplitude(cons, lat, lon), phase(cons, lat, lon); amplitude:units = "cm"; phase:units = "degrees";
data: cons = "M2", "S2"; lon = 0, 90, 180, 270, 360; lat = 40, 60;
amplitude = 10, 20, 30, 40, 10, 10, 20, 30, 40, 10, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1; phase = 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0; }`

func generated(t *testing.T, name string) string {
	t.Helper()
	path := inputtest.File(t, name, seamless)
	sharedtest.Output(t, "ncgen", "-k", "nc4", "-o", path+".nc", path)
	return path + ".nc"
}

func TestARepeatedMeridian(t *testing.T) {
	waves, warnings, err := Read(generated(t, "download"), at([2]float64{0, 50}, [2]float64{360, 50}, [2]float64{-45, 50}, [2]float64{45, 50}))
	if err != nil || warnings != nil || len(waves) != 2 || waves[1].Name != "S2" ||
		!slices.EqualFunc(waves[0].Values, []complex128{0.1, 0.1, 0.25, 0.15}, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %v, %v, %v", waves, warnings, err)
	}
}

func TestTheLoadTideIsNotTakenInSilence(t *testing.T) {
	if _, warnings, err := Read(generated(t, "m2_radial"), at([2]float64{10, 50})); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].Problem, "load tide") {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestAFileMustNameItsConstituent(t *testing.T) {
	data, err := os.ReadFile("testdata/mks2_fes.nc")
	if err != nil {
		t.Fatal(err)
	}
	_, _, err = Read(inputtest.File(t, "tide.nc", string(data)), at([2]float64{0, 50}))
	inputtest.Fault(t, err, 0, "which constituents")
}

func TestDamagedAtlasesAreReadOrRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mks2.nc")
	for _, name := range []string{"tpxo.nc", "h_s2_atlas.nc", "mks2_fes.nc"} {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		sharedtest.Property(t, func(t *rapid.T) {
			inputtest.Write(t, path, inputtest.DamageBytes(t, data))
			waves, _, err := Read(path, at([2]float64{-9, 50.5}, [2]float64{0, 50.5}))
			if !inputtest.Refusal(t, err) && slices.ContainsFunc(waves, func(w Wave) bool { return len(w.Values) != 2 || slices.ContainsFunc(w.Values, cmplx.IsInf) }) {
				t.Fatalf("got %v", waves)
			}
		})
	}
}
