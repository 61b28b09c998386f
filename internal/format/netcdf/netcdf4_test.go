package netcdf

import (
	"os"
	"slices"
	"testing"
	"time"

	"swe-da/internal/format/binfile/binfiletest"
	"swe-da/internal/format/input/inputtest"
)

const modernCDL = `netcdf w {
dimensions: x = 2; time = UNLIMITED; station = UNLIMITED; bare = 3; label = 2; width = 3;
variables:
  int64 time(time); string time:units = "seconds since 1970-01-01";
  float short_of_records(time, x); short_of_records:_DeflateLevel = 5; short_of_records:_Shuffle = "true";
    short_of_records:_Fletcher32 = "true"; short_of_records:_Endianness = "big";
  short inner(x, station);
  string expver(time);
  byte x(bare);
  char label(label, width);
data:
  time = 0, 60, 120; short_of_records = 1, 2; inner = {1, 2}, {3, 4}; expver = "0001", "", "0005"; x = 7, 8, 9; label = "ab", "c";
group: main { group: fine { dimensions: x = 1; variables: double p(time, x); :rank = 2; data: p = 4, 5, 6; } }
}`

func TestNetCDF4HasNetCDFsOwnTerms(t *testing.T) {
	f := opened(t, generated(t, "nc4", modernCDL))
	checkValues(t, f, map[string][]float64{"short_of_records": {1, 2, nan, nan, nan, nan}, "inner": {1, 2, 3, 4}, "x": {7, 8, 9}})
	x, when := Dim{"x", 2, false}, Dim{"time", 3, true}
	for name, want := range map[string][]Dim{"short_of_records": {when, x}, "inner": {x, {"station", 2, true}},
		"x": {{"bare", 3, false}}, "label": {{"label", 2, false}, {"width", 3, false}}} {
		if got := f.Var(name).Dims; !slices.Equal(got, want) {
			t.Errorf("%s has the dimensions %v, want %v", name, got, want)
		}
	}
	for name, want := range map[string][]string{"expver": {"0001", "", "0005"}, "label": {"ab", "c"}} {
		if got, err := f.ReadStrings(f.Var(name)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s = %q, %v", name, got, err)
		}
	}
	if len(f.Vars) != 6 || len(f.Attrs) != 0 || len(f.Var("time").Attrs) != 1 {
		t.Errorf("header = %+v", f.Header)
	}
	fine := f.Groups[1]
	if got, err := f.Read(fine.Var("p")); err != nil || fine.Name != "main/fine" || !same(got, []float64{4, 5, 6}) || fine.Var("p").Dims[0] != when {
		t.Errorf("the group %+v has %v, %v", fine, got, err)
	}
}

func TestAHeaderAloneCannotAskForMemory(t *testing.T) {
	f := opened(t, generated(t, "nc4", `netcdf w { dimensions: x = 10000; variables: float z(x, x); }`))
	_, err := f.Read(f.Var("z"))
	inputtest.Fault(t, err, 0, "too many for a file of")
}

func TestDamagedNetCDF4GivesAClearError(t *testing.T) {
	source := generated(t, "nc4", modernCDL)
	good, err := os.ReadFile(source)
	if err != nil {
		t.Fatal(err)
	}
	binfiletest.Damage(t, good, 200, func(data []byte) error {
		inputtest.Write(t, source, string(data))
		f, err := Open(source)
		if err != nil {
			return err
		}
		defer func() { _ = f.Close() }()
		for i := 0; i < len(f.Vars) && err == nil; i++ {
			if v := &f.Vars[i]; v.Type == String {
				_, err = f.ReadStrings(v)
			} else {
				_, err = f.Read(v)
			}
		}
		return err
	})
}

func TestTimes(t *testing.T) {
	read := func(units string, value float64) ([]time.Time, error) {
		path := saved(t, nil)
		w, err := Create(path, Header{Vars: []Var{{Name: "t", Type: Double, Attrs: Attrs{Text("units", units)}}}})
		if err != nil || w.Put("t", []float64{value}) != nil || w.Close() != nil {
			t.Fatal("cannot write the file", err)
		}
		f := opened(t, path)
		return f.ReadTimes(f.Var("t"))
	}
	for units, value := range map[string]float64{
		"seconds since 1970-01-01 00:00:00.0 0:00":  1600063200,
		"days since 1950-01-01T00:00:00Z":           25824.25,
		"hours since 1-1-1 00:00:0.0":               17704398,
		"minutes since 2020-9-14 0:00:00 -6:00":     0,
		"Hours since 2020-09-14 11:30:00 +0530":     0,
		"hour since 2020-09-14 05 UTC":              1,
		"nanoseconds since 2020-09-14 05:59:58.500": 1.5e9,
		"days since 14 Sep 2020":                    0.25,
	} {
		if got, err := read(units, value); err != nil || !got[0].Equal(time.Date(2020, 9, 14, 6, 0, 0, 0, time.UTC)) {
			t.Errorf("%v %s = %v, %v", value, units, got, err)
		}
	}
	for units, words := range map[string]string{"days since 2020-02-30": "no such time", "hours": "from which date", "months since 2020-01-01": "not those of a time"} {
		_, err := read(units, 0)
		inputtest.Fault(t, err, 0, words)
	}
}
