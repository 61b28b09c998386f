package casefile

// Field is a value at every node. It is written as a number, as a file's name,
// or as a table with one of: value; west and east; south and north; file.
type Field struct {
	Value *float64 `toml:"value"`
	West  *float64 `toml:"west"`
	East  *float64 `toml:"east"`
	South *float64 `toml:"south"`
	North *float64 `toml:"north"`
	// File is a grid, a fort.13, scattered x,y,z, GeoJSON polygons or a mesh.
	File Path `toml:"file"`
	// Attribute names the fort.13 attribute, the GeoJSON property, or the column, variable or band to read.
	Attribute string `toml:"attribute"`
	// Default is the value at nodes that the file does not cover.
	Default *float64 `toml:"default"`
	// Coordinates are those of the file. Empty means the mesh's.
	Coordinates string `toml:"coordinates" oneof:"metres lonlat"`
	// Registration says whether a grid's values lie at its cells' centres, as its
	// header states, or at points that start from its corner.
	Registration string `toml:"registration" oneof:"cell point"`
	// Sampling says whether a grid is averaged where it is much finer than the mesh. Empty leaves it to the format.
	Sampling string `toml:"sampling" oneof:"mean point"`
	// Positive is "up" where a depth source holds elevations.
	Positive string `toml:"positive" oneof:"down up"`
	// Scale multiplies the file's values, and Offset is added last.
	Scale  *float64 `toml:"scale"`
	Offset float64  `toml:"offset" check:"min=-1e8,max=1e8"`
}

// Constant returns the field that is v everywhere.
func Constant(v float64) *Field { return &Field{Value: &v} }

func (f *Field) checkAt(c *Case, key string) error {
	if (f.West == nil) != (f.East == nil) || (f.South == nil) != (f.North == nil) {
		return c.Errorf(key, "give both west and east, or both south and north", "%s has only one end of its slope", key)
	}
	if v, _ := c.source.lookup(key); v.kind != tableKind || !c.Given(key) {
		return nil // written as a number or a file's name, or a default
	}
	if err := c.exactlyOne(key, "value", "west", "south", "file"); err != nil {
		return err
	}
	if key != "mesh.depth" {
		if err := c.unused(key, "but for a depth", "positive"); err != nil {
			return err
		}
	}
	if f.Scale != nil && *f.Scale == 0 {
		return c.Errorf(key+".scale", "remove it", "%s.scale must not be zero", key)
	}
	if f.File != "" {
		return nil
	}
	return c.unused(key, "without a file", "attribute", "default", "coordinates", "registration", "sampling")
}
