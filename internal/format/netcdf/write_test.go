package netcdf

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"swe-da/internal/sharedtest"
)

func sampleHeader() Header {
	times, x := Dim{Name: "time", Unlimited: true}, Dim{Name: "x", Len: 3}
	return Header{Dims: []Dim{times, x}, Attrs: Attrs{Text("title", "Tide")}, Vars: []Var{
		{Name: "time", Type: Double, Dims: []Dim{times}},
		{Name: "id", Type: Int, Dims: []Dim{x}},
		{Name: "level", Type: Float, Dims: []Dim{times, x}, Attrs: Attrs{Numbers("_FillValue", Float, -99)}},
		{Name: "mask", Type: Byte, Dims: []Dim{times, x}},
	}}
}

func secondRecord(w *Writer) error {
	return w.Append([]float64{60}, []float64{4, 5, -6}, []float64{1, 1, -1})
}

// sample returns a file of two records.
func sample(t *testing.T) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.nc")
	w, err := Create(path, sampleHeader())
	if err != nil {
		t.Fatal(err)
	}
	err = errors.Join(w.Append([]float64{0}, []float64{1.5, nan, 3}, []float64{1, 0, 1}),
		w.Put("id", []float64{7, -8, 9}), secondRecord(w), w.Close())
	if err != nil {
		t.Fatal(err)
	}
	return content(t, path)
}

func content(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestNcdumpReadsWhatIsWritten(t *testing.T) {
	path := saved(t, sample(t))
	if kind := sharedtest.Output(t, "ncdump", "-k", path); string(kind) != "64-bit offset\n" {
		t.Errorf("kind = %q", kind)
	}
	got := strings.Join(strings.Fields(string(sharedtest.Output(t, "ncdump", path))), " ")
	const want = `netcdf wind { dimensions: time = UNLIMITED ; // (2 currently) x = 3 ; variables: double time(time) ; int id(x) ; ` +
		`float level(time, x) ; level:_FillValue = -99.f ; byte mask(time, x) ; // global attributes: :title = "Tide" ; ` +
		`data: time = 0, 60 ; id = 7, -8, 9 ; level = 1.5, _, 3, 4, 5, -6 ; mask = 1, 0, 1, 1, 1, -1 ; }`
	if got != want {
		t.Errorf("ncdump gives\n%s\nwant\n%s", got, want)
	}
}

func TestReopenCutsBackAndGoesOn(t *testing.T) {
	whole := sample(t)
	path := saved(t, append(bytes.Clone(whole), "half a record"...))
	w, err := Reopen(path, sampleHeader(), 1)
	if err != nil {
		t.Fatal(err)
	}
	checkValues(t, opened(t, path), map[string][]float64{"time": {0}, "id": {7, -8, 9}})
	if err := errors.Join(secondRecord(w), w.Close()); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(content(t, path), whole) {
		t.Error("the file differs from one written without a break")
	}
}

func TestReopenLeavesAnUnsuitableFileAlone(t *testing.T) {
	whole := sample(t)
	path := saved(t, whole)
	other := sampleHeader()
	other.Vars[2].Dims[1].Len = 4
	if _, err := Reopen(path, other, 1); err == nil || !strings.Contains(err.Error(), "other variables") {
		t.Errorf("another size gave %v", err)
	}
	if _, err := Reopen(path, sampleHeader(), 3); err == nil || !strings.Contains(err.Error(), "has 2 records") {
		t.Errorf("too few records gave %v", err)
	}
	if !bytes.Equal(content(t, path), whole) {
		t.Error("the file was changed")
	}
}

func TestVariablesOfSeveralChunksReadBack(t *testing.T) {
	values := make([]float64, 9*chunk+1)
	for i := range values {
		values[i] = float64(i % 101)
	}
	dims := []Dim{{Name: "t", Unlimited: true}, {Name: "x", Len: len(values)}}
	h := Header{Dims: dims, Vars: []Var{{Name: "fixed", Type: Short, Dims: dims[1:]}, {Name: "mask", Type: Byte, Dims: dims}, {Name: "level", Type: Double, Dims: dims}}}
	path := saved(t, nil)
	w, err := Create(path, h)
	if err == nil {
		err = errors.Join(w.Append(values, values), w.Put("fixed", values), w.Append(values, values), w.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	twice := append(values, values...)
	checkValues(t, opened(t, path), map[string][]float64{"fixed": values, "mask": twice, "level": twice})
}

func TestWriterRefusesValuesOfTheWrongShape(t *testing.T) {
	w, err := Create(saved(t, nil), sampleHeader())
	if err != nil {
		t.Fatal(err)
	}
	one, three := make([]float64, 1), make([]float64, 3)
	for i, err := range []error{w.Put("id", one), w.Put("level", three), w.Put("other", one),
		w.Append(one, three), w.Append(one, one, three), w.Append(one, three, three, three)} {
		if err == nil {
			t.Errorf("call %d was accepted", i)
		}
	}
	if err := w.Close(); err != nil || w.Records() != 0 {
		t.Errorf("%d records, %v", w.Records(), err)
	}
}

func TestAnyLayoutReadsBackWhileStillOpen(t *testing.T) {
	path := saved(t, nil)
	sharedtest.Property(t, func(t *rapid.T) {
		h := Header{Dims: []Dim{{Name: "t", Unlimited: true}, {Name: "x", Len: rapid.IntRange(1, 5).Draw(t, "x")}},
			Attrs: Attrs{Text("note", rapid.StringMatching("[a-zé]{0,7}").Draw(t, "note"))}}
		for i := range rapid.IntRange(1, 4).Draw(t, "variables") {
			h.Vars = append(h.Vars, Var{Name: fmt.Sprint("v", i), Type: rapid.SampledFrom([]Type{Byte, Short, Int, Float, Double}).Draw(t, "type"),
				Dims: rapid.SampledFrom([][]Dim{nil, h.Dims, h.Dims[:1], h.Dims[1:]}).Draw(t, "dims")})
		}
		check := func(err error) {
			if err != nil {
				t.Fatal(err)
			}
		}
		want := map[string][]float64{}
		draw := func(v Var) (values []float64) {
			for range v.piece() {
				values = append(values, float64(rapid.Int8().Draw(t, "value")))
			}
			want[v.Name] = append(want[v.Name], values...)
			return values
		}
		w, err := Create(path, h)
		check(err)
		for range rapid.IntRange(0, 3).Draw(t, "records") {
			var slabs [][]float64
			for _, v := range h.Vars {
				if v.isRecord() {
					slabs = append(slabs, draw(v))
				}
			}
			check(w.Append(slabs...))
		}
		for _, v := range h.Vars {
			if !v.isRecord() {
				check(w.Put(v.Name, draw(v)))
			}
		}
		f, err := Open(path)
		check(err)
		for _, v := range h.Vars {
			if got, err := f.Read(f.Var(v.Name)); err != nil || !same(got, want[v.Name]) || f.Attrs.Text("note") != h.Attrs[0].Text {
				t.Fatalf("%s = %v, %v; want %v", v.Name, got, err, want[v.Name])
			}
		}
		check(errors.Join(f.Close(), w.Close()))
	})
}
