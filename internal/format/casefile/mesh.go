package casefile

// Mesh is the [mesh] table. It has either File or Rectangle.
type Mesh struct {
	File        Path       `toml:"file"`
	Rectangle   *Rectangle `toml:"rectangle"`
	Coordinates string     `toml:"coordinates" default:"'metres'" oneof:"metres lonlat"`
	// UTMZone, such as "30N", places a mesh in metres on the globe.
	UTMZone string `toml:"utm_zone"`
	// Boundaries are files that name parts of the boundary: lines along them, or TELEMAC's conditions.
	Boundaries []Path `toml:"boundaries"`
	// Depth is nil where the mesh file's own depths serve.
	Depth *Field `toml:"depth"`
	// Positive says whether the mesh file's third coordinate is a depth ("down")
	// or an elevation ("up"). Empty leaves it to the file's format.
	Positive string `toml:"positive" oneof:"down up"`
	// MinDepth, where given, deepens every node that is shallower.
	MinDepth *float64 `toml:"min_depth" check:"min=-12000,max=12000"`
}

// Rectangle is a generated mesh whose sides are named west, east, south and north.
type Rectangle struct {
	Length float64 `toml:"length" required:"yes" check:"positive,max=1e8"`
	Width  float64 `toml:"width" required:"yes" check:"positive,max=1e8"`
	NX     int     `toml:"nx" required:"yes" check:"positive,max=1e7"`
	NY     int     `toml:"ny" required:"yes" check:"positive,max=1e7"`
}

// maxCells is the most triangles that a generated rectangle may have.
const maxCells = 20_000_000

// Placed reports whether the mesh has a known place on the globe.
func (m *Mesh) Placed() bool { return m.Coordinates == "lonlat" || m.UTMZone != "" }

func (m *Mesh) check(c *Case) error {
	if err := c.exactlyOne("mesh", "file", "rectangle"); err != nil {
		return err
	}
	if m.Coordinates == "lonlat" && m.UTMZone != "" {
		return c.Errorf("mesh.utm_zone", "keep one of them", `mesh.utm_zone is for a mesh in metres, and mesh.coordinates is "lonlat"`)
	}
	if m.Rectangle == nil {
		return nil
	}
	switch cells := 2 * m.Rectangle.NX * m.Rectangle.NY; {
	case cells > maxCells:
		return c.Errorf("mesh.rectangle", "lower nx or ny", "the rectangle would have %d cells, and the limit is %d", cells, maxCells)
	case m.Coordinates == "lonlat":
		return c.Errorf("mesh.coordinates", "remove it", "a rectangle is in metres")
	case m.Depth == nil:
		return c.Errorf("mesh", "add depth = 10, in metres below the datum", "the rectangle has no depth")
	}
	return c.unused("mesh", "for a rectangle", "positive", "boundaries")
}
