package field

import (
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/meshfile"
	"swe-da/internal/format/scan"
	"swe-da/mesh"
)

// The names in a fort.13 of the attributes that we use. Drag is our own, in m/s.
const (
	Manning        = "mannings_n_at_sea_floor"
	Quadratic      = "quadratic_friction_coefficient_at_sea_floor"
	Chezy          = "chezy_friction_coefficient_at_sea_floor"
	Geoid          = "sea_surface_height_above_geoid"
	Drag           = "linear_drag_at_sea_floor"
	Viscosity      = "average_horizontal_eddy_viscosity_in_sea_water_wrt_depth"
	StartDry       = "surface_submergence_state"
	RiverLevel     = "initial_river_elevation"
	Roughness      = "surface_directional_effective_roughness_length"
	RoughnessDecay = "overland_reduction_factor"
	Canopy         = "surface_canopy_coefficient"
)

// maxAttributes is the most attributes that a fort.13 may have.
const maxAttributes = 200

// Attribute is a nodal attribute of ADCIRC's fort.13.
type Attribute struct {
	Name, Units string
	// Values has one for each node of the mesh. It is nil for an attribute with several at a node.
	Values []float64
	// Width is the number of values at a node, and Table holds them node after node, if they are at most maxWidth.
	Width int
	Table []float64
	// The first and last lines of its two parts in the file that it was read from.
	HeaderLines, ListLines [2]int
}

// maxWidth is that of the widest attribute that we use.
const maxWidth = 12

// isFort13 looks for a title, two lone counts and a name.
func isFort13(text string) bool {
	s := scan.New("", text)
	s.NextLine()
	for s.Next() && s.Line < 5 && s.Numbers() == 0 { // a title after blank lines
	}
	return s.Numbers() == 1 && s.Next() && s.Numbers() == 1 && s.Next() && s.Numbers() == 0
}

func (r *reader) fort13(text string) ([]float64, error) {
	attributes, err := parseFort13(scan.New(r.Path, text), r.mesh)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, a := range attributes {
		names = append(names, a.Name)
	}
	i := r.choose(names)
	switch {
	case i < 0:
		return nil, r.noChoice("attribute", names)
	case attributes[i].Values == nil:
		return nil, r.errorAt(0, "name one that has a single value", "the attribute %s has several values at each node", names[i])
	}
	return attributes[i].Values, nil
}

// ReadFort13 returns the attributes in the fort.13 of a mesh.
func ReadFort13(path string, m *mesh.File) ([]Attribute, error) {
	s, err := scan.Open(path, input.MaxData)
	if err != nil {
		return nil, err
	}
	return parseFort13(s, m)
}

func parseFort13(s *scan.Scanner, m *mesh.File) ([]Attribute, error) {
	s.NextLine()
	for s.Need("the number of nodes") && s.Line < 5 && s.Numbers() == 0 {
	}
	if nodes, ours := s.Count(0, "the number of nodes", meshfile.Limit), len(m.IDs)+len(m.Unused); nodes != ours {
		s.Fail("use the fort.13 that was made for this mesh", "the file is for a mesh of %d nodes, and this one has %d", nodes, ours)
	}
	s.Need("the number of attributes")
	attributes := make([]Attribute, s.Count(0, "the number of attributes", maxAttributes))
	for i := range attributes {
		attributes[i] = readDefaults(s, len(m.IDs))
	}
	listed := make([]bool, len(attributes))
	for range attributes {
		name := readName(s)
		i := slices.IndexFunc(attributes, func(a Attribute) bool { return a.Name == name })
		if i < 0 || listed[i] {
			s.Fail("list each attribute of the header once", "the attribute %s is not in the header, or is listed twice", input.Quote(name))
			break
		}
		listed[i] = true
		first := s.Line
		readExceptions(s, m, attributes[i])
		attributes[i].ListLines = [2]int{first, s.Line}
	}
	if s.Next() && s.Numbers() > 0 {
		s.Fail("correct the count", "the last attribute lists more nodes than it counts")
	}
	return attributes, s.Err()
}

func readName(s *scan.Scanner) string {
	if !s.Need("an attribute's name") {
		return ""
	}
	if s.Numbers() > 0 {
		s.Fail("correct the count above it", "an attribute's name should be here, but the line is %s", s.Quoted())
	}
	return s.Fields[0]
}

func readDefaults(s *scan.Scanner, nodes int) Attribute {
	a := Attribute{Name: readName(s)}
	a.HeaderLines[0] = s.Line
	if s.Need("the units of " + a.Name) {
		a.Units = s.Fields[0]
	}
	s.Need("the number of values of " + a.Name)
	width := s.Count(0, "the number of values of "+a.Name, 1000)
	s.Need("the default of " + a.Name)
	a.Width = width
	if usual := readValues(s, nil, 0, a, "the default of "+a.Name); width <= maxWidth && s.OK() {
		a.Table = slices.Repeat(usual, nodes)
	}
	if width == 1 {
		a.Values = a.Table
	}
	a.HeaderLines[1] = s.Line
	return a
}

// readValues appends an attribute's values at one node, from a field of the line on. Many values may take several lines.
func readValues(s *scan.Scanner, dst []float64, from int, a Attribute, what string) []float64 {
	for len(dst) < a.Width && s.OK() {
		if from == len(s.Fields) && len(dst) > 0 {
			s.Need(what)
			from = 0
		}
		dst, from = append(dst, s.Float(from, what)), from+1
	}
	return dst
}

// readExceptions reads the nodes at which an attribute differs from its default.
func readExceptions(s *scan.Scanner, m *mesh.File, a Attribute) {
	s.Need("the number of nodes of " + a.Name)
	head, count := s.Line, s.Count(0, "the number of nodes of "+a.Name, meshfile.Limit)
	unused := map[int]bool{}
	for _, n := range m.Unused {
		unused[n.ID] = true
	}
	seen := make([]bool, len(m.IDs))
	what := "a value of " + a.Name
	var values []float64
	for i := 0; i < count && s.Need(what); i++ {
		if s.Numbers() == 0 {
			s.FailAt(head, "correct the count, or restore the missing lines", "%s counts %d nodes, but lists %d", a.Name, count, i)
		}
		id := s.Int(0, "the node's number")
		values = readValues(s, values[:0], 1, a, what)
		switch n, used := m.Node(id); {
		case !used && !unused[id]:
			s.Fail("use the fort.13 that was made for this mesh", "the mesh has no node %d", id)
		case !used || a.Table == nil:
		case seen[n] && a.Width == 1 && s.OK() && a.Values[n] != values[0]:
			s.Fail("keep one of them", "node %d has two values of %s, %g and %g", id, a.Name, a.Values[n], values[0])
		default:
			copy(a.Table[n*a.Width:], values)
			seen[n] = true
		}
	}
}
