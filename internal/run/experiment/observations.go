package experiment

import (
	"cmp"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"swe-da/assim"
	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/gaugefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/quality"
	"swe-da/stations"
)

// A channel is one quantity at one station. The first channels, one for each
// station in order, are of the study's main quantity.
type channel struct {
	station  int
	quantity stations.Quantity
}

// series is a record of observations of one channel.
type series struct {
	coast.Series
	channel int
}

// quantity is the main one: what the report shows at every station.
func (s *study) quantity() stations.Quantity {
	switch o := s.c.Observations; {
	case o == nil:
		return stations.Level
	case o.Quantity == "velocity":
		return stations.U
	default:
		return stations.Quantity(o.Quantity)
	}
}

func (s *study) setChannels() {
	for i := range s.coast.Stations {
		s.channels = append(s.channels, channel{i, s.quantity()})
	}
	for _, observed := range s.coast.Observations {
		ch := channel{observed.Index, observed.Quantity}
		i := observed.Index
		if s.channels[i] != ch {
			if i = slices.Index(s.channels, ch); i < 0 {
				i, s.channels = len(s.channels), append(s.channels, ch)
			}
		}
		s.series = append(s.series, series{observed, i})
	}
	s.omit(s.coast.Omitted)
}

// probes are the channels as rows of H for the model.
func (s *study) probes() []assim.Probe {
	probes := make([]assim.Probe, len(s.channels))
	for i, ch := range s.channels {
		probes[i] = s.controls.Probe(ch.station, ch.quantity)
	}
	return probes
}

// observe makes a twin's observations, as far as its truth has got. Each series
// draws its noise from a stream of its own, so that a longer run or another
// station leaves the other values as they were.
func (s *study) observe(truth *run) {
	for i := range s.series {
		o := &s.series[i]
		stream := fnv.New64a()
		_, _ = io.WriteString(stream, o.Station+"\x00"+string(o.Quantity)) // a hash takes all
		noise := rand.New(rand.NewPCG(scramble(uint64(s.c.Truth.Seed)), scramble(stream.Sum64())))
		o.Values = truth.seenAt(o.channel, o.Times)
		o.Times = o.Times[:len(o.Values)]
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

func (s *study) writeObservations() error {
	if s.dir == "" || len(s.series) == 0 {
		return nil
	}
	plain := make([]stations.Series, len(s.series))
	for i, o := range s.series {
		plain[i] = o.Series.Series
	}
	return atomicfile.Write(filepath.Join(s.dir, "observations.csv"), func(w io.Writer) error { return gaugefile.Write(w, plain) })
}

// screen sets the observations against the free run. It warns of what looks
// like a wrong datum, unit or clock, and leaves out what quality control rejects.
func (s *study) screen(free *run) {
	for i := range s.series {
		o := &s.series[i]
		if s.coast.Twin() {
			var omitted []quality.Omission
			o.Series.Series, omitted = quality.Screen(o.Series.Series, o.Sigma, s.coast.Quality)
			s.omit(omitted)
		}
		model, depth := free.seenAt(o.channel, o.Times), free.depthAt(o.Index, o.Times)
		o.Times, o.Values = o.Times[:len(model)], o.Values[:len(model)]
		s.diagnose(o, model, depth)
		var omitted []quality.Omission
		o.Series.Series, omitted = quality.Compare(o.Series.Series, model, depth, o.Sigma, s.coast.Quality)
		s.omit(omitted)
	}
}

// diagnose warns of a gauge that differs from the free run by a factor, by hours or by a constant.
func (s *study) diagnose(o *series, model, depth []float64) {
	estimated := s.controls.EstimatesOffset(o.Index)
	if s.coast.Twin() && (o.Offset == 0 || estimated) {
		return // a twin's gauges are otherwise sound
	}
	for _, doubt := range quality.Diagnose(o.Series.Series, model, depth, o.Sigma) {
		if estimated && strings.Contains(doubt.Fix, "[assimilation.datum]") {
			doubt.Fix = "its offset is being estimated, which serves up to about twice assimilation.datum.sigma; give a larger one as the gauge's datum"
		}
		s.doubts.add(doubt)
	}
}

func (s *study) omit(omissions []quality.Omission) {
	for _, o := range omissions {
		s.omitted = append(s.omitted, results.Rejection{Station: o.Station, Reason: string(o.Reason), Count: o.Count, First: o.First, Last: o.Last})
	}
}

// assimilated lists the observations that the methods may use, in order of time.
func (s *study) assimilated() []assim.Observation {
	var all []assim.Observation
	for _, o := range s.series {
		if s.coast.Stations[o.Index].Holdout {
			continue
		}
		for k, t := range o.Times[:s.within(o.Times)] {
			all = append(all, assim.Observation{Probe: o.channel, Step: s.stepOf(t), Value: o.Values[k], Sigma: o.Sigma})
		}
	}
	slices.SortStableFunc(all, func(a, b assim.Observation) int { return cmp.Compare(a.Step, b.Step) })
	return all
}
