package experiment

import (
	"hash/fnv"
	"io"
	"math/rand/v2"
	"slices"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/quality"
	"swe-da/stations"
)

func (co *Coast) setChannels(o *casefile.Observations) {
	e := co.e
	switch {
	case o == nil:
		e.Quantity = stations.Level
	case o.Quantity == "velocity":
		e.Quantity = stations.U
	default:
		e.Quantity = stations.Quantity(o.Quantity)
	}
	for i := range co.Stations {
		e.Channels = append(e.Channels, Channel{Station: i, Quantity: e.Quantity})
	}
	for _, observed := range co.Observations {
		ch, i := Channel{Station: observed.Index, Quantity: observed.Quantity}, observed.Index
		if e.Channels[i] != ch {
			if i = slices.Index(e.Channels, ch); i < 0 {
				i, e.Channels = len(e.Channels), append(e.Channels, ch)
			}
		}
		if e.Twin {
			observed.Values = make([]float64, len(observed.Times))
		}
		e.Series = append(e.Series, Series{observed, i})
	}
	e.reject(co.Omitted)
}

// probes are the channels as rows of H for the model with its controls.
func (co *Coast) probes() []assim.Probe {
	probes := make([]assim.Probe, len(co.e.Channels))
	for i, ch := range co.e.Channels {
		probes[i] = co.Controls.Probe(ch.Station, ch.Quantity)
	}
	return probes
}

// lastSeen is the time, in steps, of the last observation within the duration.
func (e *Experiment) lastSeen() (step float64) {
	for _, s := range e.Series {
		if n := e.Within(s.Times); n > 0 {
			step = max(step, e.StepOf(s.Times[n-1]))
		}
	}
	return step
}

// AddNoise implements System. Each series draws from a stream of its own, so
// that a longer run or another station leaves the other values as they were.
func (co *Coast) AddNoise() {
	for _, o := range co.e.Series {
		stream := fnv.New64a()
		_, _ = io.WriteString(stream, o.Station+"\x00"+string(o.Quantity)) // a hash takes all
		noise := rand.New(rand.NewPCG(scramble(uint64(co.e.Case.Seed)), scramble(stream.Sum64())))
		for k := range o.Values {
			o.Values[k] += o.Offset + o.Sigma*noise.NormFloat64()
		}
	}
}

// scramble is SplitMix64's output function, which sends near seeds far apart.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// FreeRun gives the free run's value and water depth at those of a series' times that it reached.
type FreeRun func(Series) (model, depth []float64)

// Screen sets the observations against the free run. It leaves out what quality
// control rejects, and warns of what looks like a wrong datum, unit or clock.
func (co *Coast) Screen(free FreeRun) []*input.Error {
	e := co.e
	compared := make([]coast.Compared, len(e.Series))
	for i, o := range e.Series {
		if e.Twin {
			var omitted []quality.Omission
			o.Series.Series, omitted = quality.Screen(o.Series.Series, o.Sigma, co.Quality)
			e.reject(omitted)
		}
		model, depth := free(o)
		o.Times, o.Values = o.Times[:len(model)], o.Values[:len(model)]
		compared[i] = coast.Compared{Series: o.Series, Model: model, Depth: depth, Estimated: co.Controls.EstimatesOffset(o.Index)}
	}
	kept, omitted, warnings := co.Coast.Screen(compared)
	for i := range kept {
		e.Series[i].Series = kept[i]
	}
	e.reject(omitted)
	return warnings
}

func (e *Experiment) reject(omissions []quality.Omission) {
	for _, o := range omissions {
		e.Rejected = append(e.Rejected, results.Rejection{Station: o.Station, Reason: string(o.Reason), Count: o.Count, First: o.First, Last: o.Last})
	}
}
