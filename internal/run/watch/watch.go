// Package watch judges a coast's states as a run makes them: whether their speeds,
// levels and volume are ones that the forcing can explain.
package watch

import (
	"math"
	"slices"

	"swe-da/dg"
)

const gravity = 9.81

// The limits. Each is a bound of physics or of what has been seen on Earth, with room to spare.
const (
	fastestSea   = 10.0 // m/s: the fastest tidal races
	fastestFlood = 50.0 // m/s: below a dam 60 m high that has broken
	highestSurge = 12.0 // m, that weather adds
	highestTide  = 8.0  // m, that the tidal potential adds
	highestRiver = 10.0 // m, above every level and all the land
	runUp        = 10.0 // times the range of the given levels, by resonance or on a beach
	blownLevel   = 50.0 // m beyond what is explained
	leastHead    = 0.5  // m: the velocity head of 3.1 m/s
	volumeShare  = 0.02 // of the range of the levels
)

// Sign is one thing that can be wrong with a run.
type Sign int

// The signs. A restart holds them by number.
const (
	Speed  Sign = iota // faster than the levels can drive water
	Level              // far outside the levels given
	Eddy               // water races in and out again through a level boundary
	Volume             // has changed by other than what the boundaries let in
	River              // enters with a head far above every level given
	signs
)

// Finding is the worst case of a Sign. Its zero value is none.
type Finding struct {
	Excess       float64 // Value as a multiple of its limit
	Value, Limit float64
	Time, First  float64 // of the worst case, and of the first
	Node         int
	Boundary     string
}

// Log is what a Watch has seen. It is plain data, and its zero value is the beginning.
type Log struct {
	Worst [signs]Finding
	// River is the highest head that a discharge has come in with, above the highest level given.
	River float64
	// Volume is what there should be: that at the time Since, and what has come in. Weighed says that it is set.
	Volume, Since float64
	Weighed       bool
}

// A Watch follows one run.
type Watch struct {
	config    dg.Config
	log       *Log
	low, high float64 // of the levels given
	summit    float64 // the highest of those and of the land
	deepest   float64
	area      float64
}

// New returns a Watch that goes on from log, and keeps it up to date. low and
// high are the range of the levels at the start and on the open boundaries.
func New(config dg.Config, low, high float64, log *Log) *Watch {
	w := &Watch{config: config, log: log, low: low, high: high, summit: high}
	for _, depth := range config.Depth {
		w.deepest, w.summit = max(w.deepest, depth+high), max(w.summit, -depth)
	}
	return w
}

// fall is the most that water can descend.
func (w *Watch) fall() float64 { return w.high + w.log.River - w.low }

// small is a height that is of no account in water of this depth.
func (w *Watch) small() float64 { return 0.5 * min(1, w.deepest) }

// speedLimit is that of the front of a dam break over the whole fall, 2√(g·fall).
// Where that is less, it is the fastest sea's or, in a tank, that of a wave.
func (w *Watch) speedLimit() float64 {
	floor := fastestSea
	if w.config.Weather == nil {
		floor = min(floor, math.Sqrt(gravity*w.deepest))
	}
	return min(max(2*math.Sqrt(gravity*w.fall()), floor), fastestFlood)
}

// levelLimit is how far beyond the given levels the water may stand.
func (w *Watch) levelLimit() float64 {
	limit := runUp*w.fall() + w.small()
	if w.config.Weather != nil {
		limit += highestSurge
	}
	if w.config.Potential != nil {
		limit += highestTide
	}
	return limit
}

// State looks at the state z at time t, over a bed of the given nodal depth. It
// returns a *BlowUp where the run has lost all meaning.
func (w *Watch) State(t float64, z, bed []float64) error {
	w.boundaries(t, z, bed)
	// The speed and level of a film, or of the tip of a front, mean little, however sound the run.
	film := max(min(w.small(), max(w.fall(), w.small())/4), min(w.fall(), w.deepest)/10)
	var fastest, furthest, level float64
	var fastestAt, furthestAt int
	top := w.high + w.log.River
	for cell, nodes := range w.config.Mesh.Cells {
		corners := z[9*cell:][:9]
		for corner, node := range nodes {
			h, u, v := corners[3*corner], corners[3*corner+1], corners[3*corner+2]
			if h <= film || h <= w.config.Alpha[node] {
				continue
			}
			if square := u*u + v*v; square > fastest {
				fastest, fastestAt = square, node
			}
			if eta := h - bed[node]; eta-top > furthest || w.low-eta > furthest {
				furthest, furthestAt, level = max(eta-top, w.low-eta), node, eta
			}
		}
	}
	speed, limit := math.Sqrt(fastest), w.speedLimit()
	w.note(Speed, Finding{Excess: speed / limit, Value: speed, Limit: limit, Time: t, Node: fastestAt})
	w.note(Level, Finding{Excess: furthest / w.levelLimit(), Value: level, Time: t, Node: furthestAt})
	switch {
	case speed > 2*limit:
		return &BlowUp{Speed, w.log.Worst[Speed]}
	case furthest > w.levelLimit()+blownLevel:
		return &BlowUp{Level, w.log.Worst[Level]}
	}
	return nil
}

func (w *Watch) note(sign Sign, f Finding) {
	if worst := &w.log.Worst[sign]; f.Excess > max(1, worst.Excess) {
		if f.First = worst.First; worst.Excess == 0 {
			f.First = f.Time
		}
		*worst = f
	}
}

// boundaries follows the rivers' head, and looks for a level boundary that feeds energy in.
func (w *Watch) boundaries(t float64, z, bed []float64) {
	m := w.config.Mesh
	for _, b := range w.config.Boundaries {
		var in, out float64
		var at int
		for _, i := range m.Boundary(b.Name).Edges {
			e := m.Edges[i]
			from, to := m.Nodes[e.Nodes[0]], m.Nodes[e.Nodes[1]]
			length := math.Hypot(to.X-from.X, to.Y-from.Y)
			for k, node := range e.Nodes {
				c := z[9*e.Left+3*((e.LeftSide+k)%3):]
				inward := (c[2]*(to.X-from.X) - c[1]*(to.Y-from.Y)) / length
				switch {
				case b.Kind == dg.Discharge && c[0] > 0:
					head := c[0] - bed[node] + inward*inward/(2*gravity)
					w.log.River = max(w.log.River, head-w.high)
					w.note(River, Finding{Excess: (head - w.summit) / highestRiver, Value: head - w.summit, Time: t, Node: node, Boundary: b.Name})
				case c[0] <= max(w.small(), w.config.Alpha[node]):
				case inward > in:
					in, at = inward, node
				case -inward > out:
					out = -inward
				}
			}
		}
		// Water that only enters may be as fast as it likes: that is a bore, or a channel with a fall.
		if limit := math.Sqrt(2 * gravity * max(leastHead, w.fall()/4)); b.Kind == dg.Level && out > in/10 {
			w.note(Eddy, Finding{Excess: in / limit, Value: in, Time: t, Node: at, Boundary: b.Name})
		}
	}
}

// Inflow counts the water that a step let in, in m³.
func (w *Watch) Inflow(volume float64) { w.log.Volume += volume }

// Weigh sets the volume at time t against that at the first call and the Inflow since. An open
// sea carries off what the solver's tolerance leaves, so there the account starts anew each day.
func (w *Watch) Weigh(t, volume float64) {
	if !w.log.Weighed {
		w.log.Volume, w.log.Weighed = volume, true
	}
	if w.area == 0 {
		m := w.config.Mesh
		for _, nodes := range m.Cells {
			a, b, c := m.Nodes[nodes[0]], m.Nodes[nodes[1]], m.Nodes[nodes[2]]
			w.area += ((b.X-a.X)*(c.Y-a.Y) - (c.X-a.X)*(b.Y-a.Y)) / 2
		}
	}
	gain := (volume - w.log.Volume) / w.area
	w.note(Volume, Finding{Excess: math.Abs(gain) / (volumeShare * max(w.fall(), w.small())), Value: gain, Time: t})
	const day = 86400
	if t-w.log.Since >= day && slices.ContainsFunc(w.config.Boundaries, func(b dg.Boundary) bool { return b.Kind != dg.Discharge }) {
		w.log.Volume, w.log.Since = volume, t
	}
}
