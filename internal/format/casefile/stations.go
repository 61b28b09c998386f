package casefile

import "strings"

// Stations is the [stations] table.
type Stations struct {
	File    Path     `toml:"file"`
	Points  []Point  `toml:"points"` // stations given in the case itself, after those of File
	Holdout []string `toml:"holdout"`
	// Snap moves a station that is outside the mesh to the nearest point of it, if
	// that is no further than this many metres.
	Snap float64 `toml:"snap" check:"nonnegative"`
	// Outside says what becomes of a station that is still outside.
	Outside string `toml:"outside" default:"'refuse'" oneof:"refuse skip"`
}

// Point is a station, with either X and Y or Lon and Lat.
type Point struct {
	Name string   `toml:"name" required:"yes"`
	X    *float64 `toml:"x"`
	Y    *float64 `toml:"y"`
	Lon  *float64 `toml:"lon" check:"min=-360,max=360"`
	Lat  *float64 `toml:"lat" check:"min=-90,max=90"`
}

func (p *Point) checkAt(c *Case, key string) error {
	if got := strings.Join(c.given(key, "x", "y", "lon", "lat"), " "); got != "x y" && got != "lon lat" {
		return c.Errorf(key, "give x and y, or lon and lat", "the station %q has no clear position", p.Name)
	}
	return nil
}
