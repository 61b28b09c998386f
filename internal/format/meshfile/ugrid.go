package meshfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/raster"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
)

// InNetCDF reports whether a NetCDF file holds a mesh.
func InNetCDF(f *netcdf.File) bool {
	return f.Var("NetNode_x") != nil || slices.ContainsFunc(f.Vars, func(v netcdf.Var) bool { return v.Attrs.Text("cf_role") == "mesh_topology" })
}

// ugrid is a mesh in NetCDF: by the UGRID conventions, or under the names that D-Flow FM had before them.
type ugrid struct {
	*netcdf.File
	Lists
	topology           netcdf.Attrs
	x, y, faces, edges *netcdf.Var
	base               int // of tables that do not state their first index
	faceDim            string
	cells              [][]int // places in Nodes
}

func readUGRID(path, variable string) (*Lists, error) {
	f, err := netcdf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // nothing was written
	u := &ugrid{File: f, Lists: Lists{Format: "UGRID", Title: f.Attrs.Text("title")}}
	for _, stage := range []func() error{u.findMesh, u.readNodes, u.readCells, u.readEdgeTypes} {
		if err := stage(); err != nil {
			return nil, err
		}
	}
	return &u.Lists, u.readZ(path, variable)
}

func (u *ugrid) warn(fix, format string, args ...any) {
	u.Warnings = append(u.Warnings, u.Errorf(fix, format, args...))
}

func (u *ugrid) findMesh() error {
	var others []string
	for i := range u.Vars {
		v := &u.Vars[i]
		if v.Attrs.Text("cf_role") != "mesh_topology" {
			continue
		}
		faces, edges, xy := u.Listed(v, "face_node_connectivity"), u.Listed(v, "edge_node_connectivity"), u.Listed(v, "node_coordinates")
		if dimension, _ := v.Attrs.Number("topology_dimension"); u.x != nil || len(xy) < 2 || faces == nil && dimension != 2 {
			others = append(others, v.Name)
			continue
		}
		u.topology, u.x, u.y, u.faces, u.edges = v.Attrs, xy[0], xy[1], append(faces, nil)[0], append(edges, nil)[0]
	}
	if u.x == nil {
		u.x, u.y, u.faces, u.edges = u.Var("NetNode_x"), u.Var("NetNode_y"), u.Var("NetElemNode"), u.Var("NetLink")
	}
	if u.x == nil || u.y == nil || u.faces == nil && u.edges == nil {
		return u.Errorf("give a UGRID or D-Flow FM file with a 2D mesh; a grid of depths goes in mesh.depth", "the NetCDF file holds no mesh of two dimensions")
	}
	if u.x.Name == "NetNode_x" {
		u.Format, u.base = "D-Flow FM net", 1
		// A net of links alone calls itself a mesh of one dimension.
		others = slices.DeleteFunc(others, func(name string) bool { return slices.Contains(u.Listed(u.Var(name), "node_coordinates"), u.x) })
	}
	if u.x.Axis().Direction == 'y' && u.y.Axis().Direction == 'x' {
		u.x, u.y = u.y, u.x
	}
	if len(others) > 0 {
		u.warn("", "only the first 2D mesh is read, and %s is left out", input.List(others))
	}
	return nil
}

func (u *ugrid) readNodes() error {
	if len(u.x.Dims) != 1 || !slices.Equal(u.x.Dims, u.y.Dims) || u.x.Dims[0].Len > Limit {
		return u.Errorf("check that it is the right file", "%s and %s should be two lists of one length, at most %d", input.Quote(u.x.Name), input.Quote(u.y.Name), Limit)
	}
	xs, errX := u.Read(u.x)
	ys, errY := u.Read(u.y)
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	u.Nodes = make([]Node, len(xs))
	for i := range xs {
		u.Nodes[i] = Node{ID: i + 1, X: xs[i], Y: ys[i]}
	}
	mapping := u.Mapping(u.x)
	if i := slices.IndexFunc(u.Vars, func(v netcdf.Var) bool { return v.Attrs.Text("grid_mapping") != "" }); mapping == nil && i >= 0 {
		mapping = u.Mapping(&u.Vars[i])
	}
	u.CRS = cmp.Or(mapping, u.Var("projected_coordinate_system"), u.Var("wgs84")).CRS()
	switch unit, err := raster.Length(u.x.Attrs.Text("units")); {
	case u.x.Axis().Degrees && !u.CRS.Geographic:
		u.CRS = geo.LonLat
	case err == nil && u.CRS.Geographic: // the mapping gives only the datum
		u.CRS = geo.CRS{}
		fallthrough
	case err == nil && unit != 1:
		u.CRS.Unit = unit
	}
	return nil
}

// table reads a connectivity variable as lists of places in Nodes. It runs over
// the dimension that an attribute of the topology names, or else over its first.
func (u *ugrid) table(v *netcdf.Var, attribute string) (rows [][]int, over string, err error) {
	if len(v.Dims) != 2 {
		return nil, "", u.Errorf("write it again", "%s should have two dimensions, and has %d", input.Quote(v.Name), len(v.Dims))
	}
	long, short, down, across := v.Dims[0], v.Dims[1], v.Dims[1].Len, 1
	if stated := u.topology.Text(attribute); stated == short.Name || stated != long.Name && long.Len <= 4 && short.Len > maxCorners {
		long, short, down, across = short, long, 1, short.Len
	}
	if long.Len > 3*Limit || short.Len == 0 {
		return nil, "", u.Errorf("check that it is the right file", "%s has %d rows of %d, and the limit is %d elements", input.Quote(v.Name), long.Len, short.Len, Limit)
	}
	values, err := u.Read(v)
	if err != nil {
		return nil, "", err
	}
	base, stated := v.Attrs.Number("start_index")
	if !stated {
		base = float64(u.base)
		if !slices.Contains(values, 0) && slices.Contains(values, float64(len(u.Nodes))) {
			base = 1
		}
	}
	all := make([]int, 0, len(values))
	for i := range long.Len {
		first := len(all)
		for j := range short.Len {
			switch n := values[i*down+j*across] - base; {
			case n >= float64(len(u.Nodes)):
				return nil, "", u.Errorf("check its start_index and _FillValue", "row %d of %s has the node %g, and there are %d", i+1, input.Quote(v.Name), n+base, len(u.Nodes))
			case n >= 0 && !slices.Contains(all[first:min(len(all), first+maxCorners)], int(n)): // short rows are padded with a marker or with a repeat
				all = append(all, int(n))
			}
		}
		rows = append(rows, all[first:len(all):len(all)])
	}
	return rows, long.Name, nil
}

// isChannel reports whether a NetLinkType is that of a link in, or to, a network of one dimension.
func isChannel(kind float64) bool { return kind == 1 || kind > 2 }

// readLinkTypes returns those of a D-Flow FM net, and warns of what the model does not follow.
func (u *ugrid) readLinkTypes() ([]float64, error) {
	v := u.Var("NetLinkType")
	if v == nil {
		return nil, nil
	}
	kinds, err := u.Read(v)
	if !slices.Contains(kinds, 2) { // which joins 2D nodes; some meshers leave every type 0
		return nil, err
	}
	if slices.ContainsFunc(kinds, isChannel) {
		u.warn("only the 2D cells are read", "the net has links of a 1D network")
	}
	if slices.Contains(kinds, 0) {
		u.warnOfThinDams()
	}
	return kinds, err
}

func (u *ugrid) warnOfThinDams() {
	u.warn("water passes them here", "the mesh has closed edges inside it, such as thin dams")
}

func (u *ugrid) readCells() (err error) {
	kinds, err := u.readLinkTypes()
	if err != nil {
		return err
	}
	if u.faces != nil && (u.edges == nil || !slices.Contains(u.faces.Shape(), 0)) {
		u.cells, u.faceDim, err = u.table(u.faces, "face_dimension")
	} else {
		u.cells, _, err = u.table(u.edges, "edge_dimension")
		for i := range min(len(u.cells), len(kinds)) {
			if isChannel(kinds[i]) {
				u.cells[i] = nil
			}
		}
		u.cells = u.cellsOfLinks(u.cells)
	}
	for i, corners := range u.cells {
		if len(corners) < 3 || len(corners) > maxCorners || !u.addCell(i+1, corners) {
			return u.Errorf("give each cell 3 to 16 nodes, in order round it", "cell %d, of %s, cannot be cut into triangles", i+1, scan.Plural(len(corners), "node"))
		}
	}
	return err
}

// readEdgeTypes takes the open boundaries from a map file of D-Flow FM.
func (u *ugrid) readEdgeTypes() error {
	const thinDam, open = 0, 2
	i := slices.IndexFunc(u.Vars, func(v netcdf.Var) bool {
		return v.Attrs.Text("flag_meanings") == "internal_closed internal boundary boundary_closed"
	})
	if i < 0 || u.edges == nil {
		return nil
	}
	edges, _, errEdges := u.table(u.edges, "edge_dimension")
	types, errTypes := u.Read(&u.Vars[i])
	if err := cmp.Or(errEdges, errTypes); err != nil || len(types) != len(edges) {
		return err
	}
	opened := map[[2]int]bool{}
	for i, e := range edges {
		if types[i] == open && len(e) == 2 {
			opened[[2]int{min(e[0], e[1]) + 1, max(e[0], e[1]) + 1}] = true
		}
	}
	if slices.Contains(types, thinDam) {
		u.warnOfThinDams()
	}
	u.Mark = func(from, to int) Mark {
		if opened[[2]int{min(from, to), max(from, to)}] {
			return Mark{Name: "open", Role: Open, Numbered: true}
		}
		return Mark{}
	}
	return nil
}

// bedSign returns "up" or "down" for a variable that holds the bed, and else "".
func bedSign(v *netcdf.Var) string {
	name, standard := input.Fold(v.Name), v.Attrs.Text("standard_name")
	ends := func(words ...string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return strings.HasSuffix(name, w) })
	}
	switch {
	case standard == "altitude", standard == "bedrock_altitude", ends("nodez", "facez", "flowelembl", "bedlevel"), name == "elevation":
		return cmp.Or(v.Positive(), "up")
	case strings.HasPrefix(standard, "sea_floor_depth") && standard != "sea_floor_depth_below_sea_surface", slices.Contains([]string{"depth", "bathymetry"}, name):
		return cmp.Or(v.Positive(), "down")
	}
	return ""
}

// readZ takes a variable for z, or by default the bed: at the nodes if it has values there, and else from the cells.
func (u *ugrid) readZ(path, variable string) error {
	var candidates []*netcdf.Var
	for _, dim := range []string{u.x.Dims[0].Name, u.faceDim} {
		for i := range u.Vars {
			if v := &u.Vars[i]; len(v.Dims) == 1 && v.Dims[0].Name == dim && v.Axis().Direction == 0 && v.Type != netcdf.String {
				if u.Variables = append(u.Variables, v.Name); v.Name == variable || variable == "" && bedSign(v) != "" {
					candidates = append(candidates, v)
				}
			}
		}
	}
	if candidates == nil && variable != "" {
		return noVariable(path, variable, u.Variables)
	}
	for _, v := range candidates {
		values, err := u.Read(v)
		if err != nil {
			return err
		}
		u.Positive = bedSign(v)
		unit := 1.0
		if name := v.Attrs.Text("units"); u.Positive != "" && name != "" {
			if unit, err = raster.Length(name); err != nil {
				return input.At(err, path, 0)
			}
		}
		for i, z := range values {
			// D-Flow FM's marker for no value is not always declared.
			if values[i] = z * unit; math.IsInf(z, 0) || z == -999 && u.Positive == "up" {
				values[i] = math.NaN()
			}
		}
		if !slices.ContainsFunc(values, func(z float64) bool { return z != 0 && !math.IsNaN(z) }) {
			continue
		}
		if v.Dims[0].Name != u.x.Dims[0].Name {
			values = u.toNodes(values)
			u.warn("each node takes the mean of its cells", "%s is given in the cells", input.Quote(v.Name))
		}
		for i := range min(len(values), len(u.Nodes)) {
			u.Nodes[i].Z = values[i]
		}
		u.HasZ, u.Up = true, u.Positive == "up"
		break
	}
	return nil
}

// toNodes averages the cells' values by their areas.
func (u *ugrid) toNodes(values []float64) []float64 {
	sums, areas := make([]float64, len(u.Nodes)), make([]float64, len(u.Nodes))
	for i, corners := range u.cells[:min(len(values), len(u.cells))] {
		if area := math.Abs(u.area(corners)); !math.IsNaN(values[i]) {
			for _, n := range corners {
				sums[n], areas[n] = sums[n]+area*values[i], areas[n]+area
			}
		}
	}
	for n := range sums {
		sums[n] /= areas[n]
	}
	return sums
}
