package lorenzrun

import (
	"context"
	"fmt"
	"io"
	"strings"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/run/experiment/cycle"
	"swe-da/lorenz"
)

// Inputs reads and checks the files that a case names, and returns a digest of each by name.
func Inputs(c *casefile.Case) (map[string]string, error) {
	if c.Observations == nil || c.Observations.File == "" {
		return map[string]string{}, nil
	}
	observations, err := readObservations(c)
	return map[string]string{"observations": fmt.Sprintf("%.6x", digest(observations))}, err
}

// Check reads a case's inputs and says what it understood. It runs nothing.
func Check(w io.Writer, c *casefile.Case) error {
	var b strings.Builder
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&b, "%-14s%s\n", label, fmt.Sprintf(format, args...))
	}
	line("Model", "%s", describeModel(c.Lorenz))
	line("Time", "%d steps of %g, to t = %g", lastStep(c), c.Time.Step.Seconds(), timeOf(c, float64(lastStep(c))))
	if c.Truth != nil {
		line("Truth", "%s; seed %d", describeModel(c.Truth.Case.Lorenz), c.Truth.Seed)
	}
	count := 0
	switch o := c.Observations; {
	case o == nil:
	case o.File != "":
		all, err := readObservations(c)
		if err != nil {
			return err
		}
		count = len(all)
		line("Observations", "%d from %s, with sigma %g", count, o.File, o.Sigma)
	default:
		all, names := componentNames(c.Lorenz), []string{}
		for _, i := range c.Lorenz.Components() {
			names = append(names, all[i])
		}
		count = len(names) * (c.Steps(c.Time.Duration) / c.Steps(o.Every))
		line("Observations", "about %d, every %d steps with sigma %g, of %s", count, c.Steps(o.Every), o.Sigma, input.List(names))
	}
	methods, swept := 0, 0
	if a := c.Assimilation; a != nil {
		windows := spans(c)
		for _, span := range windows {
			swept += span.End - span.Start
		}
		methods = len(a.Methods)
		line("Assimilation", "%s in %d windows of %d steps, with B = %.4g I", strings.Join(a.Methods, ", "), len(windows), c.Steps(a.Window), cycle.StateVariance(c))
	}
	if bound := c.Lorenz.Bound; bound != nil {
		line("Bound", "%d starts within ±%g, with gamma %g and N = %d", bound.Starts, bound.Range, c.Assimilation.Gamma, boundTimes(c))
	}
	seconds, bytes := estimate(c, methods, swept, count)
	line("Estimate", "roughly %.1g s on one core, and %.0f MB", seconds, bytes/1e6)
	_, err := io.WriteString(w, b.String())
	return err
}

func describeModel(l *casefile.Lorenz) string {
	scheme := map[string]string{"euler": "forward Euler", "rk4": "RK4"}[l.Scheme]
	switch s := system(l).(type) {
	case lorenz.L63:
		return fmt.Sprintf("Lorenz-63 with sigma %g, rho %g and beta %.5g, by %s", s.Sigma, s.Rho, s.Beta, scheme)
	case lorenz.L96:
		return fmt.Sprintf("Lorenz-96 with %d components and forcing %g, by %s", s.Size, s.Forcing, scheme)
	}
	return ""
}

// estimate gives the order of a run's time and memory. swept is the length of all a method's windows together.
func estimate(c *casefile.Case, methods, swept, observations int) (seconds, bytes float64) {
	const (
		secondsPerValue     = 1.5e-7 // a component, through a step of a whole minimisation
		secondsPerOutput    = 2e-7
		overheadValues      = 20 // a step's fixed cost, as a number of components
		baseBytes           = 30e6
		bytesPerStep        = 200
		bytesPerOutput      = 40
		bytesPerObservation = 100
	)
	size, steps, runs := float64(c.Lorenz.Len()), float64(lastStep(c)), float64(methods+2)
	outputs := runs * size * steps / float64(max(c.Steps(c.Output.Every), 1))
	work := float64(methods*swept) * (size + overheadValues)
	if c.Lorenz.Scheme == "rk4" {
		work *= 4
	}
	return work*secondsPerValue + outputs*secondsPerOutput,
		baseBytes + steps*(8*size+runs*bytesPerStep) + outputs*bytesPerOutput + float64(observations)*bytesPerObservation
}

// GradCheck tests the model's derivatives, and each method's gradient on the
// first window that has observations. It fails if they do.
func GradCheck(ctx context.Context, w io.Writer, c *casefile.Case) error {
	e, err := newExperiment(c, "run")
	if err != nil {
		return err
	}
	if err := e.prepare(ctx); err != nil {
		return err
	}
	m, err := newModel(c)
	if err != nil {
		return err
	}
	const stepsWithoutWindows = 20
	span := cycle.Span{End: min(stepsWithoutWindows, lastStep(c))}
	for _, span = range e.spans {
		if len(inSpan(c, e.observations, span)) > 0 {
			break
		}
	}
	run := adjoint.Run{Start: span.Start, Steps: span.End - span.Start}
	if err := integrate(ctx, m, firstGuess(c), 0, span.Start, func(_ int, z []float64) { run.State = append(run.State[:0], z...) }); err != nil {
		return err
	}
	checker := cycle.Checker{W: w}
	if err := checker.Model(ctx, m, run, 0); err != nil {
		return err
	}
	if c.Assimilation != nil {
		window := assim.Window{Steps: run.Steps, Observations: inSpan(c, e.observations, span)}
		if err := checker.Methods(ctx, c, newProblem(c, m), assim.Carry{Step: run.Start, State: run.State}, window); err != nil {
			return err
		}
	}
	return checker.Verdict()
}
