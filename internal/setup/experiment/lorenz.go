package experiment

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
	"swe-da/lorenz"
	"swe-da/stations"
)

// Lorenz is the System of a case with [lorenz]. Each component is a station.
type Lorenz struct {
	Observed []int // components
	// The score counts the steps from ScoreFrom, or only the windows' ends among them.
	ScoreFrom  int
	WindowEnds bool

	c *casefile.Case
	e *Experiment
}

// state is what a Lorenz model's stations observe.
const state stations.Quantity = "state"

func (e *Experiment) readLorenz(c *casefile.Case) error {
	l := &Lorenz{Observed: c.Lorenz.Components(), ScoreFrom: c.Steps(c.Lorenz.ScoreFrom), WindowEnds: c.Lorenz.Score == "window-ends", c: c, e: e}
	e.System, e.Kind, e.Quantity, e.Warnings, e.Timeline = l, fmt.Sprint("lorenz", c.Lorenz.Model), state, c.Warnings, newTimeline(c)
	if e.FromStart = c.Lorenz.ObserveStart; c.Assimilation != nil {
		e.cycle(c, float64(e.Steps))
	}
	for i, name := range componentNames(c.Lorenz) {
		e.Stations, e.Channels = append(e.Stations, results.Station{Name: name}), append(e.Channels, Channel{Station: i, Quantity: state})
	}
	e.Model = l.model(c, guessStream)
	if e.Command == Simulate {
		return nil
	}
	if c.Truth != nil {
		e.Truth = new(l.model(c.Truth.Case, truthStartStream))
	}
	switch o := c.Observations; {
	case o == nil:
	case o.File != "":
		return l.readObservations()
	default:
		l.planTwin()
	}
	return nil
}

// model is that of c, where probe i reads component i.
func (l *Lorenz) model(c *casefile.Case, stream uint64) Model {
	probes := make([]assim.Probe, c.Lorenz.Len())
	for i := range probes {
		probes[i].State = []assim.Term{{Index: i, Weight: 1}}
	}
	return Model{
		New:     func(int) (adjoint.Model, error) { return newLorenzModel(c) },
		Initial: func() []float64 { return initialState(c.Lorenz, random(l.c, stream)) },
		Probes:  probes,
	}
}

// Problem implements System, with B = σ_b² I.
func (l *Lorenz) Problem(threads int, _ bool) (assim.Problem, error) {
	m, err := l.e.Model.New(threads)
	deviations := slices.Repeat([]float64{math.Sqrt(l.e.Cycling.StateVariance)}, len(l.e.Channels))
	return assim.Problem{Model: m, Prior: assim.Diagonal{State: deviations}, Probes: l.e.Model.Probes}, err
}

// Cycler implements System.
func (l *Lorenz) Cycler(p assim.Problem, method string, _ *control.Memory) (Cycler, error) {
	a, err := assim.New(p, l.e.Options(method))
	return plainCycler{a, l.c.Observations.Sigma}, err
}

// plainCycler takes the observations' errors as the case gives them.
type plainCycler struct {
	*assim.Assimilator
	sigma float64
}

func (c plainCycler) Sigma(int) float64                      { return c.sigma }
func (c plainCycler) Total(_ int, deviation float64) float64 { return math.Hypot(deviation, c.sigma) }

// Tested implements System.
func (l *Lorenz) Tested(threads int) (adjoint.Model, error) { return l.e.Model.New(threads) }

// ToTest implements System.
func (*Lorenz) ToTest(w Window, _ int) (Window, []float64) { return w, nil }

// planTwin lists the times at which the truth is observed.
func (l *Lorenz) planTwin() {
	every := l.c.Steps(l.c.Observations.Every)
	first, last := every, l.e.Steps
	if l.e.FromStart {
		first, last = 0, last-1
	}
	var times []float64
	for step := first; step <= last; step += every {
		times = append(times, l.e.TimeOf(step))
	}
	l.e.Twin = true
	for _, i := range l.Observed {
		l.addSeries(i, times, make([]float64, len(times)))
	}
}

func (l *Lorenz) addSeries(component int, times, values []float64) {
	plain := stations.Series{Station: l.e.Stations[component].Name, Quantity: state, Times: times, Values: values}
	l.e.Series = append(l.e.Series, Series{coast.Series{Series: plain, Index: component, Sigma: l.c.Observations.Sigma}, component})
}

// AddNoise implements System. The noise is drawn in the order of time, so a
// longer run begins with the same observations.
func (l *Lorenz) AddNoise() {
	series, period := l.e.Series, math.MaxInt // how many times pass before the noise repeats
	if l.c.Lorenz.RepeatNoise {
		period = timesInWindow(l.c)
	}
	draws := random(l.c, noiseStream)
	var noise []float64
	for k := range series[0].Values {
		for i, o := range series {
			if k < period {
				noise = append(noise, o.Sigma*draws.NormFloat64())
			}
			o.Values[k] += noise[k%period*len(series)+i]
		}
	}
}

// Inputs implements System. The case itself says all about a Lorenz model.
func (*Lorenz) Inputs(float64) map[string]string { return map[string]string{} }

// ObservationsDigest implements System.
func (l *Lorenz) ObservationsDigest() string {
	if l.e.Twin || len(l.e.Series) == 0 {
		return ""
	}
	return fmt.Sprintf("%.6x", Digest(l.e.Assimilated()))
}

// Digest is a hash of observations, as restarts hold it.
func Digest(observations []assim.Observation) [sha256.Size]byte {
	var all []byte
	for _, o := range observations {
		for _, word := range []uint64{uint64(o.Probe), math.Float64bits(o.Step), math.Float64bits(o.Value)} {
			all = binary.BigEndian.AppendUint64(all, word)
		}
	}
	return sha256.Sum256(all)
}

// MayChange implements System.
func (*Lorenz) MayChange(key string) bool {
	return slices.Contains([]string{
		"title", "sweep", "time.duration", "assimilation.methods", "assimilation.forecast", "assimilation.memory",
		"observations.file", "output.report", "lorenz.score", "lorenz.score_from", "lorenz.bound",
	}, strings.TrimPrefix(key, "truth."))
}

// Moment implements System.
func (l *Lorenz) Moment(step int) string { return fmt.Sprintf("t = %g", l.e.TimeOf(step)) }

// The streams of random numbers that one seed gives.
const (
	noiseStream = iota + 1
	truthStartStream
	guessStream
	boundStream
)

func random(c *casefile.Case, stream uint64) *rand.Rand {
	seed := 1
	if c.Truth != nil {
		seed = c.Truth.Seed
	}
	return rand.New(rand.NewPCG(uint64(seed), stream))
}

func valueOr(given *float64, classic float64) float64 {
	if given != nil {
		return *given
	}
	return classic
}

func lorenzSystem(l *casefile.Lorenz) lorenz.System {
	if l.Model == 63 {
		return lorenz.L63{Sigma: valueOr(l.Sigma, 10), Rho: valueOr(l.Rho, 28), Beta: valueOr(l.Beta, 8.0/3)}
	}
	return lorenz.L96{Size: l.Len(), Forcing: valueOr(l.Forcing, 8)}
}

func newLorenzModel(c *casefile.Case) (*lorenz.Model, error) {
	scheme := lorenz.RK4
	if c.Lorenz.Scheme == "euler" {
		scheme = lorenz.Euler
	}
	return lorenz.New(lorenz.Config{System: lorenzSystem(c.Lorenz), Scheme: scheme, Step: c.Time.Step.Seconds()})
}

func initialState(l *casefile.Lorenz, random *rand.Rand) []float64 {
	z := make([]float64, l.Len())
	for i := range z {
		z[i] = l.Start[i%len(l.Start)] + l.StartNoise*random.NormFloat64()
	}
	z[len(z)/2] += l.Kick
	return z
}

// componentNames gives x, y and z, or x0, x1 and so on.
func componentNames(l *casefile.Lorenz) []string {
	if l.Model == 63 {
		return []string{"x", "y", "z"}
	}
	names := make([]string, l.Len())
	for i := range names {
		names[i] = "x" + strconv.Itoa(i)
	}
	return names
}
