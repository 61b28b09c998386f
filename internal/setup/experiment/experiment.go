package experiment

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/coast"
	"swe-da/internal/setup/control"
	"swe-da/stations"
)

// Command says how much of a case is carried out.
type Command string

const (
	// Run is the whole case: the truth if there is one, the free run and each method.
	Run Command = "run"
	// Simulate is the model alone, unbroken, as the run "free".
	Simulate Command = "simulate"
)

// Experiment is a case whose inputs have been read and found good. It serves one
// computation, which fills in and screens its Series.
type Experiment struct {
	Case    *Case
	Command Command
	// Group is the ranks that each have a part of the models. It is nil in one process.
	Group *ranks.Group
	Timeline
	System
	Kind  string    // of model, as the results name it
	Start time.Time // zero where the case has no calendar

	Model   Model
	Truth   *Model // nil unless one is to be run
	Methods []string
	Cycling Cycling

	// Quantity is what the first Channels read, one at each of the Stations in order.
	Quantity stations.Quantity
	Stations []results.Station
	Channels []Channel
	// Series are the observations. Where Twin is set their values are 0 until the truth has run.
	Series   []Series
	Twin     bool
	Rejected []results.Rejection
	Warnings []*input.Error

	alone *OneRank // nil unless other ranks stand idle
}

// System is what differs between a coast and a Lorenz model. It is a *Coast or a *Lorenz.
type System interface {
	// Problem returns a new model with the case's controls, their prior, and a
	// probe for each channel. An exact one solves tightly, for tests of derivatives.
	Problem(threads int, exact bool) (assim.Problem, error)
	// Cycler returns a method's for a Problem. It goes on from memory, and keeps it up to date.
	Cycler(p assim.Problem, method string, memory *control.Memory) (Cycler, error)
	// Tested returns a new exact model that has every parameter it can.
	Tested(threads int) (adjoint.Model, error)
	// ToTest returns as much of a window as tests of derivatives need, given the step
	// of its first observation, and the frequencies of DC-WME's weights.
	ToTest(w Window, first int) (part Window, frequencies []float64)
	// AddNoise turns the truth's values in the Series into a twin's observations.
	AddNoise()
	// Inputs has a digest of each part of the model, with the forcing up to a time.
	Inputs(until float64) map[string]string
	// ObservationsDigest is a digest of the Series as they were read.
	ObservationsDigest() string
	// MayChange reports whether a key may differ between a run and its resumption.
	MayChange(key string) bool
	// Moment names the time of a step for a message.
	Moment(step int) string
	// Describe says what was understood of the case, and what running it will cost on so many ranks.
	Describe(w io.Writer, ranks int)
}

// Model is the truth, or the model as the case gives it.
type Model struct {
	New     func(threads int) (adjoint.Model, error)
	Initial func() []float64 // a new copy of the state at the start
	// Probes is the observation operator, a row for each channel. They read no parameters.
	Probes []assim.Probe
}

// A Cycler takes one method through its windows. One goroutine uses it at a time.
type Cycler interface {
	Cycle(ctx context.Context, carry *assim.Carry, w assim.Window) (*assim.Result, error)
	Options() assim.Options
	// Sigma is the standard deviation of a channel's errors, as given or as estimated.
	Sigma(channel int) float64
	// Total is that of a reading about the last analysis, where the estimates alone give it this deviation.
	Total(channel int, deviation float64) float64
}

// A Channel is one quantity at one station.
type Channel = control.Channel

// Series is a record of observations of one channel.
type Series struct {
	coast.Series
	Channel int
}

// Cycling is what the case asks of each window besides its analysis.
type Cycling struct {
	Uncertainty, Diagnostics bool
	Samples                  int     // for E(r)
	StateVariance            float64 // σ_b², before any inflation; 0 where the state is not estimated
}

// New reads and checks everything that a command needs of the case.
func (c *Case) New(command Command) (*Experiment, error) { return c.NewOn(nil, command) }

// NewOn is New for every rank of a group. If it fails on one, it fails on all.
// Where the case is not one to spread over them, the error is a *OneRank.
func (c *Case) NewOn(g *ranks.Group, command Command) (*Experiment, error) {
	if err := c.sameOn(g); err != nil {
		return nil, err
	}
	if why := c.unspread(g.Size()); why != nil {
		return nil, why
	}
	e := &Experiment{Case: c, Command: command, Group: g, Start: c.keys.Time.Start}
	if a := c.keys.Assimilation; a != nil && command == Run {
		e.Methods = a.Methods
		e.Cycling = Cycling{Uncertainty: a.Uncertainty, Diagnostics: a.Diagnostics, Samples: a.Samples, StateVariance: stateVariance(c.keys)}
	}
	read := e.readCoast
	if c.IsLorenz {
		read = e.readLorenz
	}
	if err := g.Agree(read(c.keys)); err != nil {
		return nil, err
	}
	return e, nil
}

// stateVariance is that of a Lorenz model's components, or of a coast's level.
func stateVariance(c *casefile.Case) float64 {
	s := c.Assimilation.State
	switch {
	case s == nil:
		return 0
	case s.VarianceRatio > 0:
		return s.VarianceRatio * c.Observations.Sigma * c.Observations.Sigma
	}
	return cmp.Or(s.Variance, s.Sigma*s.Sigma, s.SigmaLevel*s.SigmaLevel)
}

// Options translates the [assimilation] table for one method.
func (e *Experiment) Options(method string) assim.Options {
	return control.Options(e.Case.keys, method)
}

// Assimilated lists the observations that the methods may use, in order of time.
func (e *Experiment) Assimilated() []assim.Observation {
	var all []assim.Observation
	for _, o := range e.Series {
		if e.Stations[o.Index].Holdout {
			continue
		}
		for k, t := range o.Times[:e.Within(o.Times)] {
			all = append(all, assim.Observation{Probe: o.Channel, Step: e.StepOf(t), Value: o.Values[k], Sigma: o.Sigma})
		}
	}
	slices.SortStableFunc(all, func(a, b assim.Observation) int { return cmp.Compare(a.Step, b.Step) })
	return all
}

// Digests has a digest by name of each input to the whole run.
func (e *Experiment) Digests() map[string]string {
	c := e.Case.keys
	until := c.Time.Duration
	if c.Assimilation != nil {
		until += c.Assimilation.Forecast
	}
	digests := e.Inputs(until.Seconds())
	digests["observations"] = e.ObservationsDigest()
	return digests
}
