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

	survey
}

// New returns a Watch that goes on from log, and keeps it up to date. low and
// high are the range of the levels at the start and on the open boundaries.
// With config.Part it looks at that part, and all ranks keep the same log.
func New(config dg.Config, low, high float64, log *Log) *Watch {
	w := &Watch{config: config, log: log, low: low, high: high, summit: high, survey: newSurvey(config)}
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

// State looks at the state z at time t, over a bed whose depth is a field on the part. It
// returns a *BlowUp where the run has lost all meaning. Unless it finds something
// new, it takes one reduction over the ranks, and a second if there are rivers.
func (w *Watch) State(t float64, z, bed []float64) error {
	for i, head := range w.heads(z, bed) {
		w.log.River = max(w.log.River, head.value-w.high)
		above := head.value - w.summit
		w.place(River, head, Finding{Excess: above / highestRiver, Value: above, Time: t, Boundary: w.rivers[i].name})
	}
	// The speed and level of a film, or of the tip of a front, mean little, however sound the run.
	film := max(min(w.small(), max(w.fall(), w.small())/4), min(w.fall(), w.deepest)/10)
	seen := w.extremes(z, bed, film, w.small())

	// Water that only enters may be as fast as it likes: that is a bore, or a channel with a fall.
	for i, sea := range w.seas {
		if in, out := seen.flows[2*i], seen.flows[2*i+1]; out.value > in.value/10 {
			limit := math.Sqrt(2 * gravity * max(leastHead, w.fall()/4))
			w.place(Eddy, in, Finding{Excess: in.value / limit, Value: in.value, Time: t, Boundary: sea.name})
		}
	}
	speed, limit := math.Sqrt(seen.squaredSpeed.value), w.speedLimit()
	w.place(Speed, seen.squaredSpeed, Finding{Excess: speed / limit, Value: speed, Limit: limit, Time: t})
	worst, level, furthest := seen.level, seen.level.value, seen.level.value-(w.high+w.log.River)
	if below := w.low + seen.fallen.value; below > furthest {
		worst, level, furthest = seen.fallen, -seen.fallen.value, below
	}
	w.place(Level, worst, Finding{Excess: furthest / w.levelLimit(), Value: level, Time: t})
	switch {
	case speed > 2*limit:
		return &BlowUp{Speed, w.log.Worst[Speed]}
	case furthest > w.levelLimit()+blownLevel:
		return &BlowUp{Level, w.log.Worst[Level]}
	}
	return nil
}

// isWorst reports whether f is past its limit, and further than any before it.
func (w *Watch) isWorst(sign Sign, f Finding) bool {
	return f.Excess > max(1, w.log.Worst[sign].Excess)
}

// place notes a finding at the node of an extreme.
func (w *Watch) place(sign Sign, e extreme, f Finding) {
	if w.isWorst(sign, f) {
		f.Node = w.nodeOf(e)
		w.note(sign, f)
	}
}

func (w *Watch) note(sign Sign, f Finding) {
	if worst := &w.log.Worst[sign]; w.isWorst(sign, f) {
		if f.First = worst.First; worst.Excess == 0 {
			f.First = f.Time
		}
		*worst = f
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
