package casefile

// Weather is the [weather] table. It has one of Wind, File and Track.
type Weather struct {
	Wind      []float64 `toml:"wind" check:"min=-150,max=150"` // steady and uniform: east and north, m/s
	File      Path      `toml:"file"`                          // a uniform series, or gridded NetCDF
	Track     Path      `toml:"track"`                         // an ATCF best track
	Units     string    `toml:"units"`                         // of a series' wind speed
	Timezone  string    `toml:"timezone"`
	DateOrder string    `toml:"date_order" oneof:"dmy mdy"`
	Ramp      Duration  `toml:"ramp" check:"nonnegative"`
	MaxDrag   float64   `toml:"max_drag" default:"0.0035" check:"positive,max=0.1"`
}

func (w *Weather) check(c *Case) error {
	if err := c.exactlyOne("weather", "wind", "file", "track"); err != nil {
		return err
	}
	switch {
	case c.Given("weather.wind") && len(w.Wind) != 2:
		return c.Errorf("weather.wind", "write wind = [10, 0]: towards the east and the north, in m/s", "a steady wind has two components")
	case w.Track != "" && !c.Mesh.Placed():
		return c.Errorf("weather.track", `set mesh.coordinates = "lonlat" or mesh.utm_zone`, "a storm track needs a mesh with a place on the globe")
	case w.Track != "" && c.Time.Start.IsZero():
		return c.Errorf("weather.track", "set time.start", "a storm track needs the run's date")
	case w.File == "":
		return c.unused("weather", "without weather.file", "units", "timezone", "date_order")
	}
	return nil
}
