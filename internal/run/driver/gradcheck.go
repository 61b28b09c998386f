package driver

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/experiment"
)

// Checks is given each group of tests of derivatives, as it is done.
type Checks func(heading string, checks []adjoint.Check)

// GradCheck tests the model's derivatives and each method's gradient, for every
// control, on the first window that has observations. Its error says only that a
// test could not be made.
func GradCheck(ctx context.Context, e *experiment.Experiment, o Options, tell Checks) error {
	const stepsWithoutWindows = 6
	o.Out = ""
	j := newJob(e, o)
	j.warn(j.Warnings...)
	if len(j.Methods) > 0 {
		return j.checkWindow(ctx, tell)
	}
	m, err := j.Tested(j.options.Threads)
	if err != nil {
		return err
	}
	return tell.model(ctx, m, adjoint.Run{Steps: min(j.Steps, stepsWithoutWindows), State: j.Model.Initial()})
}

func (tell Checks) model(ctx context.Context, m adjoint.Model, run adjoint.Run) error {
	checks, err := adjoint.Conform(ctx, m, run, 0)
	if err != nil {
		return fmt.Errorf("testing the model's derivatives: %w", err)
	}
	tell(fmt.Sprintf("The model, over %d steps", run.Steps), checks)
	return nil
}

// someSigma stands in for the errors that a run would estimate. Any serves to test a gradient.
const someSigma = 0.1

func (j *job) checkWindow(ctx context.Context, tell Checks) error {
	w, frequencies, err := j.firstWindow(ctx)
	if err != nil {
		return err
	}
	problem, err := j.Problem(j.options.Threads, true)
	if err != nil {
		return err
	}
	background := newStepper(problem.Model, position{State: j.Model.Initial()})
	for background.step() < w.Start {
		if err := cmp.Or(ctx.Err(), background.advance()); err != nil {
			return err
		}
	}
	cycle := assim.Window{Steps: w.End - w.Start, Observations: j.In(w, j.Assimilated()), Frequencies: frequencies}
	for i := range cycle.Observations {
		cycle.Observations[i].Sigma = cmp.Or(cycle.Observations[i].Sigma, someSigma)
	}
	if err := tell.model(ctx, problem.Model, adjoint.Run{Start: w.Start, Steps: cycle.Steps, State: background.State}); err != nil {
		return err
	}
	for _, method := range j.Methods {
		checks, err := checkCost(ctx, problem, j.Options(method), assim.Carry{Step: w.Start, State: background.State}, cycle)
		if err != nil {
			return fmt.Errorf("testing the gradient of %s: %w", method, err)
		}
		tell(fmt.Sprintf("The cost of %s, over %d steps and %d observations", method, cycle.Steps, len(cycle.Observations)), checks)
	}
	return nil
}

func checkCost(ctx context.Context, p assim.Problem, o assim.Options, carry assim.Carry, w assim.Window) ([]adjoint.Check, error) {
	a, err := assim.New(p, o)
	if err != nil {
		return nil, err
	}
	cost, err := a.Cost(ctx, carry, w)
	if err != nil {
		return nil, err
	}
	return cost.Check(ctx)
}

// firstWindow finds what to test of the first window with observations, and its
// frequencies. In a twin it runs the truth that far, to make the observations.
func (j *job) firstWindow(ctx context.Context) (experiment.Window, []float64, error) {
	planned := j.Assimilated()
	i := slices.IndexFunc(j.Windows, func(w experiment.Window) bool { return len(j.In(w, planned)) > 0 })
	if i < 0 {
		return experiment.Window{}, nil, j.Case.Errorf("observations", "check their times, and stations.holdout", "no window has an observation to assimilate")
	}
	w, frequencies := j.ToTest(j.Windows[i], int(j.In(j.Windows[i], planned)[0].Step))
	if j.Twin {
		j.Last = w.End
		truth := j.together(ctx, []string{results.Truth}, (*run).integrate)
		if err := failures(truth); err != nil {
			return w, nil, err
		}
		j.observe(truth[0])
	}
	return w, frequencies, nil
}
