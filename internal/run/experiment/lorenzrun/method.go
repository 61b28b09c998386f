package lorenzrun

import (
	"context"
	"errors"
	"fmt"
	"time"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/cycle"
)

// maxEigenvalues is about the most eigenvalues that a run lists. Past it each
// window keeps only its largest and smallest, unless the case asks for diagnostics.
const maxEigenvalues = 100_000

// progress is a method's run as it stands between two windows. Record holds
// the states before Carry's.
type progress struct {
	Carry  assim.Carry
	Record record
}

// assimilate takes a method from p to the end of the case.
func (e *experiment) assimilate(ctx context.Context, method string, p *progress) error {
	began, before := time.Now(), p.Record.Seconds
	clock := func() { p.Record.Seconds = before + time.Since(began).Seconds() }
	defer clock()

	m, err := newModel(e.c)
	if err != nil {
		return err
	}
	cycler, err := cycle.New(e.c, method, newProblem(e.c, m))
	if err != nil {
		return err
	}
	if p.Carry.State == nil {
		if err := e.spinUp(ctx, m, p); err != nil {
			return err
		}
	}
	for _, span := range e.spans[len(p.Record.Windows):] {
		if err := e.window(ctx, cycler, span, p); err != nil {
			return fmt.Errorf("window %d of %d, from t = %g to %g: %w", len(p.Record.Windows)+1, len(e.spans),
				timeOf(e.c, float64(span.Start)), timeOf(e.c, float64(span.End)), err)
		}
		clock()
		// A longer run would not cut the window short, so a restart must come before it.
		if !span.Short {
			if err := e.journal.note(method, *p); err != nil {
				return err
			}
		}
		e.tick(span.End - span.Fresh)
	}
	return integrate(ctx, m, p.Carry.State, p.Carry.Step, lastStep(e.c), func(_ int, z []float64) { e.add(&p.Record, z) })
}

// spinUp runs the first guess to the start of the first window.
func (e *experiment) spinUp(ctx context.Context, m adjoint.Model, p *progress) error {
	first := e.c.Steps(e.c.Assimilation.Spinup)
	return integrate(ctx, m, firstGuess(e.c), 0, first, func(step int, z []float64) {
		if step < first {
			e.add(&p.Record, z)
		} else {
			p.Carry = assim.Carry{Step: step, State: append([]float64(nil), z...)}
		}
	})
}

// window analyses one span. Where windows meet or overlap, the record takes the later one's analysis.
func (e *experiment) window(ctx context.Context, cycler *cycle.Cycler, span cycle.Span, p *progress) error {
	r := &p.Record
	window, _, err := cycler.Next(ctx, &p.Carry, assim.Window{
		Steps:        span.End - span.Start,
		Overlap:      span.End - span.Next,
		Observations: inSpan(e.c, e.observations, span),
		Background: func(k int, z []float64) error {
			if step := span.Start + k; step == span.End {
				e.compare(&r.BackgroundEnds, step, z)
			} else if step >= span.Fresh {
				e.compare(&r.Background, step, z)
			}
			return nil
		},
		Analysis: func(k int, z []float64) error {
			step := span.Start + k
			if step < span.Next {
				e.add(r, z)
			}
			if step == span.End {
				e.compare(&r.AnalysisEnds, step, z)
			}
			return nil
		},
	})
	if inWindow, ok := errors.AsType[*assim.WindowError](err); ok {
		return inWindow.Err // the caller names the window
	}
	if err != nil {
		return err
	}
	window.Start, window.End = timeOf(e.c, float64(span.Start)), timeOf(e.c, float64(span.End))
	e.thin(&window)
	r.Windows = append(r.Windows, window)
	return nil
}

func (e *experiment) thin(w *results.Window) {
	if n := len(w.Eigenvalues); n > 2 && n*len(e.spans) > maxEigenvalues && !e.c.Assimilation.Diagnostics {
		w.Eigenvalues = []float64{w.Eigenvalues[0], w.Eigenvalues[n-1]}
	}
}
