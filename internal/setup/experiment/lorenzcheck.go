package experiment

import (
	"fmt"
	"io"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/lorenz"
)

// Describe implements System.
func (l *Lorenz) Describe(w io.Writer, _ int) {
	c, e := l.c, l.e
	line := func(label, format string, args ...any) {
		fmt.Fprintf(w, "%-14s%s\n", label, fmt.Sprintf(format, args...))
	}
	line("Model", "%s", describeModel(c.Lorenz))
	line("Time", "%d steps of %g, to %s", e.Last, e.Step, l.Moment(e.Last))
	if c.Truth != nil {
		line("Truth", "%s; seed %d", describeModel(c.Truth.Case.Lorenz), c.Truth.Seed)
	}
	count, names := 0, []string{}
	for _, s := range e.Series {
		count, names = count+len(s.Times), append(names, s.Station)
	}
	if o := c.Observations; e.Twin {
		line("Observations", "about %d, every %d steps with sigma %g, of %s", count, c.Steps(o.Every), o.Sigma, input.List(names))
	} else if o != nil {
		line("Observations", "%d from %s, with sigma %g", count, o.File, o.Sigma)
	}
	windows, swept := 0, 0
	for _, w := range e.Windows {
		if w.Assimilates() {
			windows, swept = windows+1, swept+w.End-w.Start
		}
	}
	if a := c.Assimilation; a != nil {
		line("Assimilation", "%s in %d windows of %d steps, with B = %.4g I", strings.Join(a.Methods, ", "), windows, c.Steps(a.Window), e.Cycling.StateVariance)
	}
	if bound := c.Lorenz.Bound; bound != nil {
		line("Bound", "%d starts within ±%g, with gamma %g and N = %d", bound.Starts, bound.Range, c.Assimilation.Gamma, timesInWindow(c))
	}
	seconds, bytes := l.estimate(swept, count)
	line("Estimate", "roughly %.1g s on one core, and %.0f MB", seconds, bytes/1e6)
}

func describeModel(l *casefile.Lorenz) string {
	scheme := map[string]string{"euler": "forward Euler", "rk4": "RK4"}[l.Scheme]
	switch s := lorenzSystem(l).(type) {
	case lorenz.L63:
		return fmt.Sprintf("Lorenz-63 with sigma %g, rho %g and beta %.5g, by %s", s.Sigma, s.Rho, s.Beta, scheme)
	case lorenz.L96:
		return fmt.Sprintf("Lorenz-96 with %d components and forcing %g, by %s", s.Size, s.Forcing, scheme)
	}
	return ""
}

// estimate gives the order of a run's time and memory. swept is the length of all a method's windows together.
func (l *Lorenz) estimate(swept, observations int) (seconds, bytes float64) {
	const (
		secondsPerValue     = 1.5e-7 // a component, through a step of a whole minimisation
		secondsPerOutput    = 2e-7
		overheadValues      = 20 // a step's fixed cost, as a number of components
		baseBytes           = 30e6
		bytesPerStep        = 200
		bytesPerOutput      = 40
		bytesPerObservation = 100
	)
	c, methods := l.c, len(l.e.Methods)
	size, steps, runs := float64(c.Lorenz.Len()), float64(l.e.Last), float64(methods+2)
	outputs := runs * size * steps / float64(l.e.Every)
	work := float64(methods*swept) * (size + overheadValues)
	if c.Lorenz.Scheme == "rk4" {
		work *= 4
	}
	return work*secondsPerValue + outputs*secondsPerOutput,
		baseBytes + steps*runs*(8*size+bytesPerStep) + outputs*bytesPerOutput + float64(observations)*bytesPerObservation
}
