package adcirc

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"swe-da/internal/format/meshfile"
	"swe-da/internal/setup/field"
	"swe-da/mesh"
)

// listed yields every node of the mesh's file in the file's order: its number,
// and its index in the mesh or, for an unused one, −1 less its index in m.Unused.
func listed(m *mesh.File) iter.Seq2[int, int] {
	return func(yield func(id, index int) bool) {
		u := 0
		for n := range len(m.IDs) + 1 {
			for ; u < len(m.Unused) && m.Unused[u].Before == n; u++ {
				if !yield(m.Unused[u].ID, -1-u) {
					return
				}
			}
			if n < len(m.IDs) && !yield(m.IDs[n], n) {
				return
			}
		}
	}
}

// number writes v with the fewest digits that read back as v.
func number(v float64) string {
	if size := max(v, -v); size != 0 && (size < 1e-5 || size > 1e15) {
		return strconv.FormatFloat(v, 'E', -1, 64)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// titleLine keeps a title to one line that cannot be read as counts.
func titleLine(title string) string {
	return cmp.Or(strings.Join(strings.Fields(title), " "), "swe-da")
}

// writeFort14 writes the mesh with those depths and boundaries, in the coordinates and the node numbers of its own file.
func writeFort14(w io.Writer, m *mesh.File, depth []float64, all []mesh.NodeString) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "%s\n%d %d\n", titleLine(m.Title), len(m.Cells), len(m.IDs)+len(m.Unused))
	for id, n := range listed(m) {
		if n < 0 {
			u := m.Unused[-1-n]
			fmt.Fprintln(b, id, number(u.Coordinates.X), number(u.Coordinates.Y), number(u.Depth))
			continue
		}
		fmt.Fprintln(b, id, number(m.Coordinates[n].X), number(m.Coordinates[n].Y), number(depth[n]))
	}
	for c, cell := range m.Cells {
		fmt.Fprintln(b, c+1, 3, m.IDs[cell[0]], m.IDs[cell[1]], m.IDs[cell[2]])
	}
	writeStrings(b, m, "open", slices.DeleteFunc(slices.Clone(all), func(s mesh.NodeString) bool { return !s.Open }))
	writeStrings(b, m, "land", slices.DeleteFunc(slices.Clone(all), func(s mesh.NodeString) bool { return s.Open }))
	return b.Flush()
}

func writeStrings(w io.Writer, m *mesh.File, section string, all []mesh.NodeString) {
	weirs := map[string][]mesh.WeirNode{}
	for _, weir := range m.Weirs {
		weirs[weir.Name] = weir.Nodes
	}
	total := 0
	for _, s := range all {
		total += len(s.IDs)
		if meshfile.Paired(s.Code) {
			total += len(s.IDs)
		}
	}
	fmt.Fprintf(w, "%d = Number of %s boundaries\n%d = Total number of %[2]s boundary nodes\n", len(all), section, total)
	for i, s := range all {
		fmt.Fprint(w, len(s.IDs))
		if !s.Open {
			fmt.Fprint(w, " ", s.Code)
		}
		fmt.Fprintf(w, " = Number of nodes for %s boundary %d\n", section, i+1)
		for k, id := range s.IDs {
			fmt.Fprint(w, id)
			if nodes := weirs[s.Name]; nodes != nil {
				writeWeirNode(w, m, s.Code, nodes[k])
			}
			fmt.Fprintln(w)
		}
	}
}

func writeWeirNode(w io.Writer, m *mesh.File, code int, n mesh.WeirNode) {
	values := []float64{n.Crest, n.Supercritical}
	if meshfile.Paired(code) {
		values = []float64{float64(m.IDs[n.Pair]), n.Crest, n.Subcritical, n.Supercritical}
	}
	if meshfile.HasCulverts(code) {
		values = append(values, n.CulvertHeight, n.CulvertCoefficient, n.CulvertDiameter)
	}
	for _, v := range values {
		fmt.Fprint(w, " ", number(v))
	}
}

// boundaryStrings cuts the boundary into strings that run with the water on their left.
func boundaryStrings(m *mesh.File, open, rivers []string) (all []mesh.NodeString) {
	taken := map[int]bool{}
	for _, name := range open {
		all = append(all, chain(m, m.Boundary(name).Edges, taken, mesh.NodeString{Name: name, Open: true})...)
	}
	for _, name := range rivers {
		all = append(all, chain(m, m.Boundary(name).Edges, taken, mesh.NodeString{Name: name, Code: 22})...)
	}
	var outer []int
	for i, e := range m.Edges {
		if e.Right < 0 {
			outer = append(outer, i)
		}
	}
	return append(all, chain(m, outer, taken, mesh.NodeString{})...)
}

// chain joins the edges that are not yet taken end to end, and takes them. The strings are like the one given.
func chain(m *mesh.File, edges []int, taken map[int]bool, like mesh.NodeString) (all []mesh.NodeString) {
	leaving, entered := map[int][]int{}, map[int]bool{}
	for _, e := range edges {
		if ends := m.Edges[e].Nodes; !taken[e] {
			leaving[ends[0]], entered[ends[1]] = append(leaving[ends[0]], e), true
		}
	}
	for _, rings := range []bool{false, true} { // strings with two ends go first, so that none is cut in the middle
		for _, e := range edges {
			at := m.Edges[e].Nodes[0]
			if len(leaving[at]) == 0 || entered[at] && !rings {
				continue
			}
			s, area := like, 0.0
			s.IDs = []int{m.IDs[at]}
			for len(leaving[at]) > 0 {
				next := leaving[at][0]
				leaving[at], taken[next] = leaving[at][1:], true
				from, to := m.Nodes[at], m.Nodes[m.Edges[next].Nodes[1]]
				at, area = m.Edges[next].Nodes[1], area+(from.X-to.X)*(from.Y+to.Y)
				s.IDs = append(s.IDs, m.IDs[at])
			}
			if rings && area < 0 && like.Name == "" {
				s.Code = 1 // an island
			}
			all = append(all, s)
		}
	}
	return all
}

// WriteFort13 writes nodal attributes for the mesh. Each one's commonest value is its default.
func WriteFort13(w io.Writer, m *mesh.File, attributes ...field.Attribute) error {
	b := bufio.NewWriter(w)
	fmt.Fprintf(b, "%s\n%d\n%d\n", titleLine(m.Title), len(m.IDs)+len(m.Unused), len(attributes))
	for _, a := range attributes {
		writeHeader(b, a)
	}
	for _, a := range attributes {
		writeList(b, m, a)
	}
	return b.Flush()
}

func commonest(values []float64) (usual float64) {
	seen, most := map[float64]int{}, 0
	for _, v := range values {
		if seen[v]++; seen[v] > most {
			usual, most = v, seen[v]
		}
	}
	return usual
}

func writeHeader(w io.Writer, a field.Attribute) {
	fmt.Fprintf(w, "%s\n%s\n1\n%s\n", a.Name, cmp.Or(a.Units, "unitless"), number(commonest(a.Values)))
}

func writeList(w io.Writer, m *mesh.File, a field.Attribute) {
	usual := commonest(a.Values)
	fmt.Fprintf(w, "%s\n%d\n", a.Name, len(slices.DeleteFunc(slices.Clone(a.Values), func(v float64) bool { return v == usual })))
	for n, v := range a.Values {
		if v != usual {
			fmt.Fprintln(w, m.IDs[n], number(v))
		}
	}
}
