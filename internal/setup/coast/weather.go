package coast

import (
	"cmp"
	"slices"
	"strings"

	"swe-da/dg"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/field"
	"swe-da/internal/setup/weather"
	"swe-da/mesh"
)

// readWeather follows readBoundaries and chooseCoriolis.
func (b builder) readWeather() error {
	w := b.c.Weather
	if w == nil {
		return nil
	}
	o, err := b.weatherOptions(w)
	if err != nil {
		return err
	}
	air, warnings, err := b.weatherSource(w, o)
	if err != nil {
		return place(b.c, "weather", err)
	}
	b.warn(warnings...)
	ramp := weather.Ramp{Start: w.RampStart.Seconds(), Length: w.Ramp.Seconds()}
	scaled := weather.Scale(air, cmp.Or(w.WindFactor, 1), ramp)
	b.Config.Weather, b.Config.MaxDrag = weather.From(scaled, 0), w.MaxDrag
	drag := &weather.Drag{Max: w.MaxDrag, Density: w.AirDensity, Ramp: ramp}
	if w.Drag == "powell" && !drag.UsePowell(air, o) {
		b.warn(b.c.Errorf("weather.drag", "it needs a track, or OWI grids with an eye below 1000 hPa",
			"Powell's drag goes by the sectors of a storm, and none is found, so Garratt's is used"))
	}
	if err := b.readShelter(w, drag); err != nil {
		return err
	}
	if w.Drag == "powell" || w.AirDensity > 0 || ramp.Length > 0 || drag.Roughness != nil || drag.Canopy != nil {
		drag.Roughness, drag.Canopy = onPart(b.Part, drag.Roughness, weather.Sectors), onPart(b.Part, drag.Canopy, 1)
		b.Config.WindDrag = drag
	}
	first := len(b.Part.Nodes)
	for _, boundary := range b.underBarometer() {
		addNodal(boundary, weather.InvertedBarometer(weather.From(scaled, first)))
		first += len(b.Mesh.Boundary(boundary.Name).Nodes)
	}
	return nil
}

func (b builder) weatherOptions(w *casefile.Weather) (weather.Options, error) {
	k, err := clock(b.c, "weather", w.Timezone, w.DateOrder)
	o := weather.Options{
		Clock: k, Duration: b.End(), Units: w.Units, Points: b.Mesh.Nodes, LonLat: b.LonLat, Columns: input.Columns(w.Columns),
		First: (*float64)(w.First), Interval: w.Interval.Seconds(), Calm: w.Outside == "calm", Storm: w.Storm, MaxDrag: w.MaxDrag,
		Nodes: b.weatherNodes(),
	}
	if b.utm != nil {
		o.North = make([]mesh.Point, len(b.LonLat))
		for i, p := range b.LonLat {
			o.North[i].X, o.North[i].Y = b.utm.North(p.X, p.Y)
		}
	}
	if v := w.NWS8; v != nil {
		o.NWS8 = &weather.NWS8{
			BoundaryLayer: v.BoundaryLayer, Inflow: v.Inflow, TrueBearings: v.TrueBearings, ExactB: v.ExactB, LinChavas: v.LinChavas,
			AirDensity: w.AirDensity, Coriolis: b.Config.Coriolis,
		}
	}
	return o, err
}

func (b builder) weatherSource(w *casefile.Weather, o weather.Options) (weather.Source, []*input.Error, error) {
	switch {
	case w.Track != "":
		return weather.ReadTrack(string(w.Track), o)
	case w.Fort22 != nil:
		return weather.ReadFort22(string(w.File), weather.Fort22(*w.Fort22), b.Mesh, o)
	case w.Pressure != "" || w.Nests != nil:
		grids := []weather.OWIGrid{{File: string(w.File), Pressure: string(w.Pressure)}}
		for _, nest := range w.Nests {
			grids = append(grids, weather.OWIGrid{File: string(nest.File), Pressure: string(nest.Pressure)})
		}
		return weather.ReadOWI(grids, o)
	case w.File != "":
		return weather.Read(string(w.File), o)
	}
	return weather.Constant{WindX: w.Wind[0], WindY: w.Wind[1]}, nil, nil
}

// readShelter reads the canopy, and the land's roughness less what the water at rest covers.
func (b builder) readShelter(w *casefile.Weather, drag *weather.Drag) (err error) {
	drag.Canopy, err = b.bounded("weather.canopy", w.Canopy, 1, "more than all of the stress", "give 0 under trees and 1 in the open")
	if err != nil || w.Roughness == "" {
		return err
	}
	attributes, err := field.ReadFort13(string(w.Roughness), b.Mesh)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(attributes, func(a field.Attribute) bool { return strings.EqualFold(a.Name, field.Roughness) })
	if i < 0 || attributes[i].Width != weather.Sectors {
		return b.c.Errorf("weather.roughness", "name a fort.13 that has it", "%s has no attribute %s with %d values at each node", w.Roughness, field.Roughness, weather.Sectors)
	}
	drag.Roughness = attributes[i].Table
	if k := slices.IndexFunc(drag.Roughness, func(z float64) bool { return z < 0 || z >= 10 }); k >= 0 {
		return &input.Error{File: string(w.Roughness), Problem: "a roughness length at " + b.node(k/weather.Sectors) + " is negative, or 10 m or more", Fix: "give it in metres; a forest has about 1"}
	}
	decay, err := b.bounded("weather.roughness_decay", cmp.Or(w.RoughnessDecay, casefile.Constant(1.0/30)), 1, "more than the depth itself", "it is about 1/30")
	if err != nil {
		return err
	}
	for n, depth := range b.water() {
		for sector := range weather.Sectors {
			drag.Roughness[weather.Sectors*n+sector] -= decay[n] * max(depth, 0)
		}
	}
	return nil
}

// underBarometer lists the boundaries outside which the sea rises where the air pressure is low.
func (b builder) underBarometer() (boundaries []*dg.Boundary) {
	for i, boundary := range b.Config.Boundaries {
		if b.c.Weather.InvertedBarometer && boundary.Kind != dg.Discharge {
			boundaries = append(boundaries, &b.Config.Boundaries[i])
		}
	}
	return boundaries
}

// weatherNodes lists the part's nodes and then those of such boundaries, whose signals every rank has whole. It is nil for just the mesh's.
func (b builder) weatherNodes() []int {
	nodes := b.partNodes()
	for _, boundary := range b.underBarometer() {
		if nodes == nil {
			nodes = widen(b.Part.Nodes)
		}
		nodes = append(nodes, b.Mesh.Boundary(boundary.Name).Nodes...)
	}
	return nodes
}
