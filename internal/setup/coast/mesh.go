package coast

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"swe-da/internal/format/input"
	"swe-da/internal/format/scan"
	"swe-da/internal/numeric/geo"
	"swe-da/mesh"
)

func (co *Coast) readMesh() error {
	c, m := co.Case, co.Case.Mesh
	if r := m.Rectangle; r != nil {
		made, err := mesh.Rectangle(r.Length, r.Width, r.NX, r.NY)
		if err != nil {
			return place(c, "mesh.rectangle", err)
		}
		co.Mesh = mesh.Wrap(made)
	} else if err := co.readMeshFile(); err != nil {
		return err
	}
	if co.Mesh.LonLat {
		co.LonLat = co.Mesh.Coordinates
	}
	if m.UTMZone == "" {
		return nil
	}
	return co.placeOnGrid()
}

func (co *Coast) readMeshFile() (err error) {
	c, m := co.Case, co.Case.Mesh
	options := mesh.ReadOptions{LonLat: m.Coordinates == "lonlat", Positive: m.Positive, OptionalDepth: m.Depth != nil}
	if co.Mesh, err = mesh.Read(string(m.File), options); err != nil {
		return err
	}
	for _, path := range m.Boundaries {
		if err := co.Mesh.AddBoundaries(string(path)); err != nil {
			return err
		}
	}
	co.warn(co.Mesh.Warnings...)
	if n := co.Mesh.Turned; n > 0 {
		co.warn(&input.Error{File: co.Mesh.Path, Problem: "turned " + scan.Plural(n, "clockwise element") + " to run anticlockwise"})
	}
	stated, _ := geo.ParseUTM(co.Mesh.UTMZone)
	switch given, err := geo.ParseUTM(m.UTMZone); {
	case m.UTMZone == "" && stated.Zone != 0:
		co.warn(c.Errorf("mesh.file", fmt.Sprintf(`set mesh.utm_zone = "%v", for the Coriolis force and for positions in degrees`, stated),
			"the mesh's file says that it is in %s, and the case does not place it on the globe", co.Mesh.CRS))
	case err == nil && co.Mesh.CRS != "" && given != stated:
		co.warn(c.Errorf("mesh.utm_zone", "the case is followed; check which is right", "the mesh's file says that it is in %s, and the case gives zone %v", co.Mesh.CRS, given))
	}
	return nil
}

// placeOnGrid gives each node of a mesh in UTM metres its longitude and latitude.
func (co *Coast) placeOnGrid() error {
	const key, centre, reach = "mesh.utm_zone", 500e3, 2500e3
	zone, err := geo.ParseUTM(co.Case.Mesh.UTMZone)
	if err != nil {
		return place(co.Case, key, err)
	}
	co.utm, co.LonLat = &zone, make([]mesh.Point, len(co.Mesh.Nodes))
	for i, p := range co.Mesh.Nodes {
		if math.Abs(p.X-centre) > reach || math.Abs(p.Y) > 1e7 {
			return co.Case.Errorf(key, "check that the mesh is in UTM metres", "%s lies far outside any UTM zone", co.node(i))
		}
		co.LonLat[i].X, co.LonLat[i].Y = zone.Inverse(p.X, p.Y)
	}
	if _, high := co.Mesh.Bounds(); high.X < 100e3 {
		co.warn(co.Case.Errorf(key, "check that the mesh is in UTM metres", "the mesh's eastings are all under 100 km, which is outside zone %v", zone))
	}
	return nil
}

// UTM returns the zone that a mesh in metres lies in, or nil.
func (co *Coast) UTM() *geo.UTM { return co.utm }

// fromGlobe returns the place on the mesh's map of a longitude and latitude. The mesh must be placed.
func (co *Coast) fromGlobe(lon, lat float64) mesh.Point {
	if co.utm == nil {
		return co.Mesh.ToMap(lon, lat)
	}
	x, y := co.utm.Forward(lon, lat)
	return mesh.Point{X: x, Y: y}
}

// node names a node for a message.
func (co *Coast) node(i int) string {
	return fmt.Sprintf("node %d (%s)", co.Mesh.IDs[i], co.Locate(co.Mesh.Nodes[i]))
}

// nodeFault describes a fault at the line of the mesh file that gives a node.
func (co *Coast) nodeFault(i int, fix, problem string) *input.Error {
	return &input.Error{File: co.Mesh.Path, Line: co.Mesh.NodeLine(i), Problem: problem, Fix: fix}
}

// inDegrees reports whether the mesh's coordinates are all within the range of longitude and latitude.
func (co *Coast) inDegrees() bool {
	return !slices.ContainsFunc(co.Mesh.Coordinates, func(p mesh.Point) bool { return !onGlobe(p.X, p.Y) })
}

func onGlobe(lon, lat float64) bool { return math.Abs(lon) <= 360 && math.Abs(lat) <= 90 }

// scale is the length on the ground of one metre of the map at a node.
func (co *Coast) scale(node int) float64 {
	if co.Mesh.Scale == nil {
		return 1
	}
	return co.Mesh.Scale[node]
}

// length is an edge's length on the ground.
func (co *Coast) length(e mesh.Edge) float64 {
	p, q := co.Mesh.Nodes[e.Nodes[0]], co.Mesh.Nodes[e.Nodes[1]]
	return math.Hypot(p.X-q.X, p.Y-q.Y) * (co.scale(e.Nodes[0]) + co.scale(e.Nodes[1])) / 2
}

var position = regexp.MustCompile(`\.\d+`)

// section is a dotted key without the positions in lists.
func section(key string) string { return position.ReplaceAllString(key, "") }
