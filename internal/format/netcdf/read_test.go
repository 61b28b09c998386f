package netcdf

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
)

var nan = math.NaN()

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

// generated makes a file from CDL with the NetCDF library's own tool.
func generated(t *testing.T, kind, cdl string) string {
	t.Helper()
	source := saved(t, []byte(cdl))
	sharedtest.Output(t, "ncgen", "-k", kind, "-o", source+".nc", source)
	return source + ".nc"
}

func saved(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "wind")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func opened(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = f.Close() })
	return f
}

func checkValues(t *testing.T, f *File, want map[string][]float64) {
	t.Helper()
	for name, values := range want {
		if got, err := f.Read(f.Var(name)); err != nil || !same(got, values) {
			t.Errorf("%s = %v, %v; want %v", name, got, err, values)
		}
	}
}

const weatherCDL = `netcdf w {
dimensions: time = UNLIMITED; x = 3; y = 2;
variables:
  double time(time); time:units = "hours since 2020-01-01";
  short u(time, x); u:scale_factor = 0.5; u:add_offset = 10.; u:_FillValue = -9s;
  byte b(time, x);
  byte unsigned(x); unsigned:_Unsigned = "true";
  float p(y, x); p:missing_value = 1.e20;
  int scalar;
  char name(y, x);
  short packed(x); packed:scale_factor = 10.f; packed:valid_range = 0s, 5s;
  short unpacked(x); unpacked:scale_factor = 10.f; unpacked:valid_range = 0.f, 50.f;
  float least(x); least:valid_min = 0.1;
  :title = "Gale"; :levels = 1.5f, 2.5f;
data:
  time = 0, 6; u = 2, -4, _, 0, 1, 3; b = -127, 0, 127, 1, 2, 3; unsigned = -1, 0, 5;
  p = 1.5, 1e20, _, 4, 5, 6; scalar = -70000;
  name = "ab", "cde"; packed = -1, 5, 6; unpacked = -1, 5, 6; least = 0, 0.5, 1;
}`

func TestReadsEachFormat(t *testing.T) {
	for _, kind := range []string{"classic", "64-bit offset", "cdf5", "nc4", "nc7"} {
		t.Run(kind, func(t *testing.T) {
			f := opened(t, generated(t, kind, weatherCDL))
			checkValues(t, f, map[string][]float64{
				"time": {0, 6}, "u": {11, 8, nan, 10, 10.5, 11.5}, "b": {-127, 0, 127, 1, 2, 3},
				"unsigned": {255, 0, 5}, "p": {1.5, nan, nan, 4, 5, 6}, "scalar": {-70000},
				"packed": {nan, 50, nan}, "unpacked": {nan, 50, nan}, "least": {nan, 0.5, 1},
			})
			for name, want := range map[string][]float64{"u": {10, 10.5, 11.5}, "p": {4, 5, 6}} {
				if got, err := f.ReadSlab(nil, f.Var(name), 1); err != nil || !same(got, want) {
					t.Errorf("second slab of %s = %v, %v", name, got, err)
				}
			}
			if got, err := f.ReadBox(nil, f.Var("u"), []int{0, 1}, []int{2, 2}); err != nil || !same(got, []float64{8, nan, 10.5, 11.5}) {
				t.Errorf("box of u = %v, %v", got, err)
			}
			if got, err := f.ReadStrings(f.Var("name")); err != nil || !slices.Equal(got, []string{"ab", "cde"}) {
				t.Errorf("name = %q, %v", got, err)
			}
			if _, err := f.ReadSlab(nil, f.Var("u"), 2); err == nil {
				t.Error("read a record past the last")
			}
			level, _ := f.Attrs.Number("levels")
			if f.Attrs.Text("title") != "Gale" || level != 1.5 || f.Dims[0] != (Dim{"time", 2, true}) {
				t.Errorf("header = %+v", f.Header)
			}
		})
	}
}

func TestReadsWideAndUnsignedTypes(t *testing.T) {
	// Made through NetCDF-4, since ncgen writes int64 as int when asked for CDF-5.
	modern := generated(t, "nc4", `netcdf w { variables: ubyte a; ushort b; uint c; int64 d; uint64 e;
		data: a = 200; b = 60000; c = 4000000000; d = -5000000000; e = 9000000000; }`)
	sharedtest.Output(t, "nccopy", "-k", "cdf5", modern, modern+"5")
	for _, path := range []string{modern, modern + "5"} {
		checkValues(t, opened(t, path), map[string][]float64{"a": {200}, "b": {6e4}, "c": {4e9}, "d": {-5e9}, "e": {9e9}})
	}
}

func TestReadsLoneRecordVariableWithoutPadding(t *testing.T) {
	path := generated(t, "classic", `netcdf w { dimensions: t = UNLIMITED; x = 3; variables: short s(t, x); data: s = 1, 2, 3, 4, 5, 6; }`)
	checkValues(t, opened(t, path), map[string][]float64{"s": {1, 2, 3, 4, 5, 6}})
}

func TestCountsTheRecordsOfAStream(t *testing.T) {
	data := sample(t)
	copy(data[recordCountAt:], "\xff\xff\xff\xff")
	checkValues(t, opened(t, saved(t, data)), map[string][]float64{"time": {0, 60}})
}

func TestNamesWhatIsWrong(t *testing.T) {
	good := sample(t)
	patched := func(at int, with string) []byte {
		data := slices.Clone(good)
		copy(data[at:], with)
		return data
	}
	for want, data := range map[string][]byte{
		"empty":                         {},
		"damaged":                       []byte("\x89HDF\r\n\x1a\n\x02..."),
		"GRIB":                          []byte("GRIB...\x01"),
		"unpack":                        []byte("\x1f\x8b......"),
		"ncgen":                         []byte(weatherCDL),
		"not a NetCDF":                  []byte("<html>404</html>"),
		"ends inside its header":        good[:40],
		`"mask" needs`:                  good[:len(good)-3],
		`"time" needs`:                  patched(recordCountAt, "\x7f\xff\xff\xff"),
		"2147483647 as the number of d": patched(12, "\x7f\xff\xff\xff"),
	} {
		path := saved(t, data)
		_, err := Open(path)
		if bad, ok := errors.AsType[*input.Error](err); !ok || bad.File != path || bad.Fix == "" || !strings.Contains(bad.Problem+bad.Fix, want) {
			t.Errorf("want a message with %q, got %v", want, err)
		}
	}
}

func TestDamageGivesAnErrorOrValuesThatTheFileHasRoomFor(t *testing.T) {
	good, path := sample(t), saved(t, nil)
	sharedtest.Property(t, func(t *rapid.T) {
		data := slices.Clone(good)
		for range rapid.IntRange(1, 3).Draw(t, "changes") {
			data[rapid.IntRange(3, len(data)-1).Draw(t, "at")] = rapid.SampledFrom([]byte{0, 1, 2, 5, 12, 127, 255}).Draw(t, "to")
		}
		data = data[:len(data)-rapid.IntRange(0, 1).Draw(t, "cut")*rapid.IntRange(0, len(data)).Draw(t, "by")]
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		f, err := Open(path)
		if err != nil {
			if _, ok := errors.AsType[*input.Error](err); !ok {
				t.Fatalf("%v is not an input error", err)
			}
			return
		}
		defer func() { _ = f.Close() }()
		for i := range f.Vars {
			if values, err := f.Read(&f.Vars[i]); err != nil || len(values) > len(data) {
				t.Fatalf("%d values from %d bytes: %v", len(values), len(data), err)
			}
		}
	})
}
