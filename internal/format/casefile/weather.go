package casefile

import "slices"

// Weather is the [weather] table. It has one of Wind, File and Track.
type Weather struct {
	Wind      []float64 `toml:"wind" check:"min=-150,max=150"` // steady and uniform: east and north, m/s
	File      Path      `toml:"file"`                          // a uniform series, or a grid
	Track     Path      `toml:"track"`                         // a storm's track
	Units     string    `toml:"units"`                         // of a series' wind speed
	Timezone  string    `toml:"timezone"`
	DateOrder string    `toml:"date_order" oneof:"dmy mdy"`
	Columns   Columns   `toml:"columns"`

	// Pressure is the partner of an OWI file, where its name does not tell, and Nests are its finer grids.
	Pressure Path    `toml:"pressure"`
	Nests    []Nest  `toml:"nests"`
	Fort22   *Fort22 `toml:"fort22"`
	Storm    string  `toml:"storm"` // which track, where the file has several
	NWS8     *NWS8   `toml:"nws8"`

	// First is the time of the file's first record, and Interval that between records. Both overrule its dates.
	First    *Duration `toml:"first" check:"min=-1e11"`
	Interval Duration  `toml:"interval" check:"positive"`
	// Outside is "calm" where the file need not cover the whole run and mesh.
	Outside    string  `toml:"outside" oneof:"refuse calm"`
	WindFactor float64 `toml:"wind_factor" check:"positive,max=10"` // 0 where not given

	Ramp      Duration `toml:"ramp" check:"nonnegative"`
	RampStart Duration `toml:"ramp_start" check:"min=-1e11"`

	Drag       string  `toml:"drag" oneof:"garratt powell"`
	MaxDrag    float64 `toml:"max_drag" default:"0.0035" check:"positive,max=0.1"`
	AirDensity float64 `toml:"air_density" check:"positive,min=0.5,max=2"` // kg/m³; 0 where not given
	// Roughness is a fort.13 with the land's roughness length in twelve directions.
	// RoughnessDecay is what each metre of water takes off it.
	Roughness      Path   `toml:"roughness"`
	RoughnessDecay *Field `toml:"roughness_decay"`
	Canopy         *Field `toml:"canopy"` // the share of the stress that reaches the water
	// InvertedBarometer lets the air pressure move the level on the open boundaries.
	InvertedBarometer bool `toml:"inverted_barometer"`
}

// Nest is one of OWI's finer grids, written as its wind file's name or as a table.
type Nest struct {
	File     Path `toml:"file" required:"yes"`
	Pressure Path `toml:"pressure"`
}

func (*Nest) shortKey(*value) string { return "file" }

// Fort22 describes one of ADCIRC's wind files, which do not describe themselves.
// The grid is in the mesh's coordinates, and its rows run from the north.
type Fort22 struct {
	NWS     int     `toml:"nws" required:"yes" check:"min=2,max=7"`
	Rows    int     `toml:"rows" check:"min=2,max=100000"`
	Columns int     `toml:"columns" check:"min=2,max=100000"`
	North   float64 `toml:"north"`
	West    float64 `toml:"west"`
	DX      float64 `toml:"dx" check:"positive"`
	DY      float64 `toml:"dy" check:"positive"`
}

// Gridded reports whether the file holds a grid, and not values at the mesh's nodes.
func (f *Fort22) Gridded() bool { return slices.Contains([]int{3, 6, 7}, f.NWS) }

// NWS8 asks for Holland's vortex in the form that ADCIRC gives it.
type NWS8 struct {
	BoundaryLayer float64 `toml:"boundary_layer" default:"0.9" check:"positive,min=0.1,max=2"`
	Inflow        bool    `toml:"inflow"`
	TrueBearings  bool    `toml:"true_bearings"`
	ExactB        bool    `toml:"exact_b"`
	LinChavas     bool    `toml:"lin_chavas"`
}

func (w *Weather) check(c *Case) error {
	const table = "weather"
	if err := c.exactlyOne(table, "wind", "file", "track"); err != nil {
		return err
	}
	switch {
	case c.Given("weather.wind") && len(w.Wind) != 2:
		return c.Errorf("weather.wind", "write wind = [10, 0]: towards the east and the north, in m/s", "a steady wind has two components")
	case w.Track != "" && !c.Mesh.Placed():
		return c.Errorf("weather.track", `set mesh.coordinates = "lonlat" or mesh.utm_zone`, "a storm track needs a mesh with a place on the globe")
	case w.Track != "" && c.Time.Start.IsZero():
		return c.Errorf("weather.track", "set time.start", "a storm track needs the run's date")
	case w.Fort22 != nil && w.Fort22.NWS != 3 && w.Interval == 0:
		return c.Errorf("weather.fort22", "set weather.interval to ADCIRC's WTIMINC", "a file for NWS = %d has no times", w.Fort22.NWS)
	}
	for _, rule := range []struct {
		applies bool
		why     string
		keys    []string
	}{
		{w.File == "", "without weather.file", []string{"units", "timezone", "date_order", "columns", "pressure", "nests", "fort22", "interval"}},
		{w.Track == "", "without weather.track", []string{"storm", "nws8"}},
		{w.Wind != nil, "for a steady wind", []string{"first", "outside"}},
		{w.Fort22 != nil, "with weather.fort22", []string{"units", "timezone", "date_order", "columns", "pressure", "nests"}},
		{w.Fort22 != nil && (w.Fort22.NWS == 2 || w.Fort22.NWS == 7), "for a file of stresses", []string{"drag", "air_density", "wind_factor", "roughness", "canopy"}},
		{w.Roughness == "", "without weather.roughness", []string{"roughness_decay"}},
	} {
		if err := c.unused(table, rule.why, rule.keys...); rule.applies && err != nil {
			return err
		}
	}
	return nil
}

func (f *Fort22) checkAt(c *Case, key string) error {
	grid := []string{"rows", "columns", "north", "west", "dx", "dy"}
	if !f.Gridded() {
		return c.unused(key, "for values at the nodes", grid...)
	}
	if f.Rows == 0 || f.Columns == 0 || f.DX == 0 || f.DY == 0 {
		return c.Errorf(key, "give rows, columns, north, west, dy and dx, which are NWLAT, NWLON, WLATMAX, WLONMIN, WLATINC and WLONINC in fort.15",
			"a file for NWS = %d does not say where its grid lies", f.NWS)
	}
	return nil
}
