package coast

import (
	"swe-da/internal/format/input"
	"swe-da/internal/setup/weather"
	"swe-da/mesh"
)

func (b builder) readWeather() error {
	w := b.c.Weather
	if w == nil {
		return nil
	}
	k, err := clock(b.c, "weather", w.Timezone, w.DateOrder)
	if err != nil {
		return err
	}
	o := weather.Options{Clock: k, Duration: b.End(), Units: w.Units, Points: b.Mesh.Nodes, LonLat: b.LonLat}
	if b.utm != nil {
		o.North = make([]mesh.Point, len(b.LonLat))
		for i, p := range b.LonLat {
			o.North[i].X, o.North[i].Y = b.utm.North(p.X, p.Y)
		}
	}
	var warnings []*input.Error
	switch {
	case w.Track != "":
		b.Config.Weather, warnings, err = weather.ReadTrack(string(w.Track), o)
	case w.File != "":
		b.Config.Weather, warnings, err = weather.Read(string(w.File), o)
	default:
		b.Config.Weather = weather.Constant{WindX: w.Wind[0], WindY: w.Wind[1]}
	}
	if err != nil {
		return place(b.c, "weather", err)
	}
	b.warn(warnings...)
	if w.Ramp > 0 {
		b.Config.Weather = weather.Ramp(b.Config.Weather, w.Ramp.Seconds())
	}
	b.Config.MaxDrag = w.MaxDrag
	return nil
}
