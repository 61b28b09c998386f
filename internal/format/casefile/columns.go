package casefile

// Columns names the columns of a table of series, each by its heading or by its
// number from 1. It converts to input.Columns.
type Columns struct {
	Time      string `toml:"time"`
	Date      string `toml:"date"` // where the day has a column of its own
	Station   string `toml:"station"`
	Value     string `toml:"value"`
	U         string `toml:"u"`
	V         string `toml:"v"`
	Speed     string `toml:"speed"`
	Direction string `toml:"direction"`
}

func (k *Columns) checkAt(c *Case, key string) error {
	switch {
	case key == "weather.columns" && k.Value != "" && k.Speed != "":
		return c.exactlyOne(key, "speed", "value")
	case key == "weather.columns":
		return c.unused(key, "for a wind", "station")
	case k.Value != "":
		return c.unused(key, "beside value", "u", "v", "speed", "direction")
	}
	return c.unused(key, "but for a wind", "speed", "direction")
}
