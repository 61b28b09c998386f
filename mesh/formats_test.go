package mesh_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"swe-da/internal/format/input"
	"swe-da/internal/sharedtest"
	"swe-da/mesh"
)

func readText(t fataler, dir, text string, options mesh.ReadOptions) (*mesh.File, error) {
	t.Helper()
	path := filepath.Join(dir, "mesh")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatalf("%v", err)
	}
	return mesh.Read(path, options)
}

// listing is a mesh in a file's own numbers, with one open boundary.
type listing struct {
	ids      []int
	points   []mesh.Point
	elements [][]int
	open     []int
	number   func(float64) string
}

func depthAt(p mesh.Point) float64 { return 2 + p.X/64 + p.Y/128 }

func join(ids []int) string { return strings.Trim(fmt.Sprint(ids), "[]") }

func (l listing) nodes(b *strings.Builder, format string, sign float64) {
	for i, p := range l.points {
		fmt.Fprintf(b, format, l.ids[i], l.number(p.X), l.number(p.Y), l.number(sign*depthAt(p)))
	}
}

func (l listing) fort14() string {
	var b strings.Builder
	fmt.Fprintf(&b, "2020 10 a title that starts like counts\n%d, %d ! NE, NP\n", len(l.elements), len(l.ids))
	l.nodes(&b, "%d\t%s, %s  %s\n", 1)
	for i, e := range l.elements {
		fmt.Fprintln(&b, i+1, len(e), join(e))
	}
	fmt.Fprintf(&b, "1 = Number of open boundaries\n%d\n%[1]d\n%s\n0\n0\n", len(l.open), strings.ReplaceAll(join(l.open), " ", "\n"))
	return b.String()
}

func (l listing) sms() string {
	var b strings.Builder
	b.WriteString("MESH2D\nMESHNAME \"a mesh\"\n")
	for i, e := range l.elements {
		fmt.Fprintln(&b, map[int]string{3: "E3T", 4: "E4Q"}[len(e)], i, join(e), 1)
	}
	l.nodes(&b, "ND %d %s %s %s\n", -1)
	last := len(l.open) - 1
	fmt.Fprintf(&b, "NS %s\nNS -%d 1 open1\nBEGPARAMDEF\nGM \"x\"\n", join(l.open[:last]), l.open[last])
	return b.String()
}

func (l listing) gmsh() string {
	var b strings.Builder
	fmt.Fprintf(&b, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 7 \"open1\"\n$EndPhysicalNames\n$Nodes\n%d\n", len(l.ids))
	l.nodes(&b, "%d %s %s %s\n", -1)
	fmt.Fprintf(&b, "$EndNodes\n$Elements\n%d\n", len(l.elements)+len(l.open)-1)
	for i := range l.open[1:] {
		fmt.Fprintln(&b, i+1, 1, 2, 7, 1, join(l.open[i:i+2]))
	}
	for i, e := range l.elements {
		fmt.Fprintln(&b, len(l.open)+i, len(e)-1, 2, 7, 1, join(e))
	}
	return b.String() + "$EndElements\n"
}

// list numbers the nodes of a mesh in order.
func list(m *mesh.Mesh, id func(node int) int) listing {
	l := listing{points: slices.Clone(m.Nodes), number: func(v float64) string { return fmt.Sprint(v) }}
	for n := range m.Nodes {
		l.ids = append(l.ids, id(n))
	}
	for _, c := range m.Cells {
		l.elements = append(l.elements, []int{id(c[0]), id(c[1]), id(c[2])})
	}
	for _, n := range m.Boundary("west").Nodes {
		l.open = append(l.open, id(n))
	}
	return l
}

// drawListing scrambles a rectangle: any ids in any order, an unused node, quadrilaterals, either turn.
func drawListing(t *rapid.T, m *mesh.Mesh) listing {
	first, stride := rapid.IntRange(0, 1000).Draw(t, "first"), rapid.SampledFrom([]int{1, 3, 100_000}).Draw(t, "stride")
	order := make([]int, len(m.Nodes)+1)
	for i := range order {
		order[i] = first + stride*i
	}
	order = rapid.Permutation(order).Draw(t, "ids")
	l := list(m, func(n int) int { return order[n] })
	unused := rapid.IntRange(0, len(m.Nodes)).Draw(t, "unused")
	l.ids, l.points = slices.Insert(l.ids, unused, order[len(m.Nodes)]), slices.Insert(l.points, unused, mesh.Point{X: 9999})
	var elements [][]int
	for pair := range slices.Chunk(l.elements, 2) {
		if rapid.Bool().Draw(t, "quadrilateral") {
			pair = [][]int{append(pair[0], pair[1][2])}
		}
		if rapid.Bool().Draw(t, "clockwise") {
			slices.Reverse(pair[0])
		}
		elements = append(elements, pair...)
	}
	l.elements = elements
	letter := rapid.SampledFrom([]string{"E", "D", "d", "e"}).Draw(t, "exponent")
	l.number = func(v float64) string { return strings.Replace(fmt.Sprintf("%+.12E", v), "E", letter, 1) }
	return l
}

func saveAs(t *rapid.T, text string) string {
	text = strings.ReplaceAll(text, "\n", rapid.SampledFrom([]string{"\n", "\r\n", "\r", " \n\n"}).Draw(t, "line end"))
	switch rapid.IntRange(0, 2).Draw(t, "encoding") {
	case 1:
		return "\ufeff" + text
	case 2:
		wide := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(text)) {
			wide = append(wide, byte(unit), byte(unit>>8))
		}
		return string(wide)
	}
	return text
}

var writers = []func(listing) string{listing.fort14, listing.sms, listing.gmsh}

func TestEveryFormatGivesTheSameMesh(t *testing.T) {
	dir := t.TempDir()
	sharedtest.Property(t, func(t *rapid.T) {
		nx, ny := rapid.IntRange(1, 4).Draw(t, "nx"), rapid.IntRange(1, 4).Draw(t, "ny")
		m := rectangle(t, 512*float64(nx), 256*float64(ny), nx, ny)
		l := drawListing(t, m)
		for _, write := range writers {
			f, err := readText(t, dir, saveAs(t, write(l)), mesh.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			if area := checkTopology(t, f.Mesh); area != checkTopology(t, m) || !slices.Equal(f.Nodes, m.Nodes) || len(f.Unused) != 1 {
				t.Fatalf("%s: area %g, nodes %v, unused %v", f.Format, area, f.Nodes, f.Unused)
			}
			if got := f.Boundary("open1").Nodes; !slices.Equal(got, m.Boundary("west").Nodes) {
				t.Fatalf("%s: the open boundary is %v", f.Format, got)
			}
			for i, id := range l.ids {
				n, used := f.Node(id)
				if used != (id != f.Unused[0].ID) || used && (f.IDs[n] != id || f.Depth[n] != depthAt(l.points[i])) {
					t.Fatalf("%s: node %d has become %d", f.Format, id, n)
				}
			}
		}
	})
}

// The basins were written by Gmsh itself, from testdata/basin.geo.
var basins = []string{"basin22.msh", "basin22b.msh", "basin41.msh", "basin41b.msh", "basin41b2.msh"}

func TestFilesFromGmsh(t *testing.T) {
	for _, name := range basins {
		f, err := mesh.Read(filepath.Join("testdata", name), mesh.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if area := checkTopology(t, f.Mesh); math.Abs(area-60000) > 1e-6 || len(f.Nodes) != 15 || len(f.Cells) != 16 {
			t.Errorf("%s: area %g, %d nodes, %d cells", name, area, len(f.Nodes), len(f.Cells))
		}
		if sea := f.Boundary("open sea"); len(sea.Edges) != 2 || f.Boundary("10") != sea || f.Boundary("Open Sea") != sea || len(f.Boundary("20").Edges) != 10 {
			t.Errorf("%s: boundaries %v", name, f.Boundaries)
		}
		if curved := name == "basin41b2.msh"; math.Abs(f.Depth[14]-5) > 1e-9 || (len(f.Warnings) > 0) != curved {
			t.Errorf("%s: depth %g, warnings %v", name, f.Depth[14], f.Warnings)
		}
	}
}

func TestGmshViewGivesTheDepth(t *testing.T) {
	text := list(rectangle(t, 1000, 1000, 1, 1), func(n int) int { return n + 1 }).gmsh()
	for _, name := range []string{"size", "Depth"} {
		text += fmt.Sprintf("$NodeData\n1\n%q\n1\n0\n3\n0\n1\n4\n4 9\n3 8\n2 7\n1 %d\n$EndNodeData\n", name, len(name))
	}
	f, err := readText(t, t.TempDir(), text, mesh.ReadOptions{})
	if err != nil || !slices.Equal(f.Depth, []float64{5, 7, 8, 9}) {
		t.Fatal(f, err)
	}
}

func samples(t *testing.T) (texts []string) {
	for _, name := range basins {
		data, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(data))
	}
	for _, write := range writers {
		texts = append(texts, write(list(rectangle(t, 900, 600, 3, 2), func(n int) int { return n + 1 })))
	}
	return texts
}

func TestDamageGivesAMeshOrAMessage(t *testing.T) {
	dir, texts := t.TempDir(), samples(t)
	sharedtest.Property(t, func(t *rapid.T) {
		for _, text := range texts {
			from := rapid.IntRange(0, len(text)).Draw(t, "from")
			to := min(from+rapid.IntRange(0, 40).Draw(t, "length"), len(text))
			junk := rapid.SampledFrom([]string{"", "\n", " ", "-", "9", "0", "NaN", "1e308", "2000000000", "$", "\xff\xff\xff\x7f", "/", "3*"}).Draw(t, "junk")
			f, err := readText(t, dir, text[:from]+junk+text[to:], mesh.ReadOptions{LonLat: from%7 == 0})
			if err == nil {
				checkTopology(t, f.Mesh)
			} else if e, ok := errors.AsType[*input.Error](err); !ok || e.File == "" || e.Fix == "" {
				t.Fatalf("%#v", err)
			}
		}
	})
}

func TestACutFileIsNoticed(t *testing.T) {
	dir := t.TempDir()
	for i, text := range samples(t) {
		end := len(text) - 4
		if strings.HasPrefix(text, "MESH2D") {
			end = strings.LastIndex(text, "ND ") // nothing in a 2dm says that node strings should follow
		}
		for cut := 0; cut < end; cut += 1 + len(text)/100 {
			f, err := readText(t, dir, text[:cut], mesh.ReadOptions{})
			if err == nil && len(f.Warnings) == 0 || !strings.Contains(fmt.Sprint(err, warningsOf(f)), "cut short") {
				t.Errorf("sample %d cut after %q: %v %v", i, text[max(0, cut-20):cut], err, warningsOf(f))
			}
		}
	}
}

func warningsOf(f *mesh.File) []*input.Error {
	if f == nil {
		return nil
	}
	return f.Warnings
}

// BenchmarkRead reports how much longer each format takes for ten times the cells.
func BenchmarkRead(b *testing.B) {
	for i, name := range []string{"fort14", "2dm", "gmsh"} {
		b.Run(name, func(b *testing.B) {
			var paths [2]string
			for size, nx := range []int{100, 1000} {
				paths[size] = filepath.Join(b.TempDir(), "mesh")
				text := writers[i](list(rectangle(b, 97.3*float64(nx), 51234.5, nx, 500), func(n int) int { return n + 1 }))
				if err := os.WriteFile(paths[size], []byte(text), 0o600); err != nil {
					b.Fatal(err)
				}
			}
			var seconds [2]float64
			for b.Loop() {
				for size, path := range paths {
					start := b.Elapsed()
					if _, err := mesh.Read(path, mesh.ReadOptions{}); err != nil {
						b.Fatal(err)
					}
					seconds[size] += (b.Elapsed() - start).Seconds()
				}
			}
			b.ReportMetric(seconds[1]/float64(b.N), "s/million-cells")
			b.ReportMetric(seconds[1]/seconds[0], "times-a-tenth")
		})
	}
}
