package adcirc

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

func rewritten(t *testing.T, m *mesh.File, depth []float64, open ...string) *mesh.File {
	path := filepath.Join(t.TempDir(), "fort.14")
	all := m.Strings
	if all == nil {
		all = boundaryStrings(m, open, nil)
	}
	must(t, atomicfile.Write(path, func(w io.Writer) error { return writeFort14(w, m, depth, all) }))
	back, err := mesh.Read(path, mesh.ReadOptions{})
	must(t, err)
	return back
}

func TestFilesGoBackInTheUsersNumbering(t *testing.T) {
	co, _ := river.set("ANGINN", "ANGINN\n1\nZ\n0 1 0\nZ\n1 0\n1 0").load(t, t.TempDir())
	m, values := co.Mesh, []float64{1.0 / 3, 2, 2, 1e-9, -5, 2}
	back := rewritten(t, m, values)
	if !reflect.DeepEqual(back.Mesh, m.Mesh) || !slices.Equal(back.IDs, m.IDs) || !slices.Equal(back.Unused, m.Unused) ||
		!reflect.DeepEqual(back.Strings, m.Strings) || !slices.Equal(back.Depth, values) {
		t.Errorf("%+v", back)
	}
	path := filepath.Join(t.TempDir(), "fort.13")
	must(t, atomicfile.Write(path, func(w io.Writer) error {
		return WriteFort13(w, m, field.Attribute{Name: field.Manning, Values: values})
	}))
	if n, _, err := field.Read(m, field.Source{Path: path, Quantity: "n"}); !slices.Equal(n, values) {
		t.Error(n, err)
	}

	var b bytes.Buffer
	l := Levels{Title: "é\nt", Mesh: m, Step: 600, Every: 1800}
	must(t, l.WriteHeader(&b, 1))
	must(t, l.WriteRecord(&b, 3600, []float64{-0.39043080813, math.NaN(), 0, 1e-120, 5, 6}))
	want := "          1          7   1.8000000E+03          3          1 FileFmtVersion:    1050624\n" +
		"     3.6000000000E+003              6\n" +
		"        11    -3.9043080813E-001\n        13    -9.9999000000E+004\n        12     0.0000000000E+000\n" +
		"        99    -9.9999000000E+004\n        14     1.0000000000E-120\n        15     5.0000000000E+000\n        16     6.0000000000E+000\n"
	if _, got, _ := strings.Cut(b.String(), "\n"); got != want || int64(b.Len()) != l.Size(1) {
		t.Errorf("%d bytes, where Size says %d:\n%s", b.Len(), l.Size(1), got)
	}
}

func TestAnyMeshGetsItsBoundariesListed(t *testing.T) {
	whole, err := mesh.Rectangle(3000, 3000, 3, 3)
	must(t, err)
	holed, err := mesh.New(whole.Nodes, slices.Delete(whole.Cells, 8, 10), mesh.Outline{Name: "sea", Paths: [][]int{{0, 4, 8, 12}}})
	must(t, err)
	back := rewritten(t, mesh.Wrap(holed), slices.Repeat([]float64{5}, 16), "sea")
	want := "[{open1 true 0 [13 9 5 1]} {land1 false 0 [1 2 3 4 8 12 16 15 14 13]} {land2 false 1 [7 6 10 11 7]}] []"
	if got := fmt.Sprint(back.Strings, back.Warnings); got != want {
		t.Error(got)
	}
}
