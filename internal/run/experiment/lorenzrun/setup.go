// Package lorenzrun carries out cases whose model is Lorenz-63 or Lorenz-96.
package lorenzrun

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/run/experiment/cycle"
	"swe-da/lorenz"
)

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

func system(l *casefile.Lorenz) lorenz.System {
	if l.Model == 63 {
		return lorenz.L63{Sigma: valueOr(l.Sigma, 10), Rho: valueOr(l.Rho, 28), Beta: valueOr(l.Beta, 8.0/3)}
	}
	return lorenz.L96{Size: l.Len(), Forcing: valueOr(l.Forcing, 8)}
}

func newModel(c *casefile.Case) (*lorenz.Model, error) {
	scheme := lorenz.RK4
	if c.Lorenz.Scheme == "euler" {
		scheme = lorenz.Euler
	}
	return lorenz.New(lorenz.Config{System: system(c.Lorenz), Scheme: scheme, Step: c.Time.Step.Seconds()})
}

func initialState(l *casefile.Lorenz, random *rand.Rand) []float64 {
	z := make([]float64, l.Len())
	for i := range z {
		z[i] = l.Start[i%len(l.Start)] + l.StartNoise*random.NormFloat64()
	}
	z[len(z)/2] += l.Kick
	return z
}

func firstGuess(c *casefile.Case) []float64 { return initialState(c.Lorenz, random(c, guessStream)) }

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

// newProblem has B = σ_b² I, and probe i reads component i.
func newProblem(c *casefile.Case, m *lorenz.Model) assim.Problem {
	probes := make([]assim.Probe, c.Lorenz.Len())
	for i := range probes {
		probes[i].State = []assim.Term{{Index: i, Weight: 1}}
	}
	deviations := slices.Repeat([]float64{math.Sqrt(cycle.StateVariance(c))}, len(probes))
	return assim.Problem{Model: m, Prior: assim.Diagonal{State: deviations}, Probes: probes}
}

// lastStep is where the runs end: after the forecast, if there is one.
func lastStep(c *casefile.Case) int {
	last := c.Steps(c.Time.Duration)
	if c.Assimilation != nil {
		last += c.Steps(c.Assimilation.Forecast)
	}
	return last
}

// spans lays out the windows of a case that assimilates.
func spans(c *casefile.Case) []cycle.Span {
	a := c.Assimilation
	return cycle.Spans(c.Steps(a.Spinup), c.Steps(c.Time.Duration), c.Steps(a.Window), c.Steps(a.Slide))
}

// timeOf is the time at a step, less the rounding error that would make 0.07 print as 0.07000000000000001.
func timeOf(c *casefile.Case, step float64) float64 {
	t, _ := strconv.ParseFloat(strconv.FormatFloat(step*c.Time.Step.Seconds(), 'g', 14, 64), 64) // our own digits
	return t
}
