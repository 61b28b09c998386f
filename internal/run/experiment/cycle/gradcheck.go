package cycle

import (
	"context"
	"fmt"
	"io"
	"strings"

	"swe-da/adjoint"
	"swe-da/assim"
	"swe-da/internal/format/casefile"
)

// A Checker tests derivatives, and prints each result as it comes.
type Checker struct {
	W             io.Writer
	count, failed int
}

// Model tests a model's tangent and adjoint along a run; see adjoint.Conform.
func (k *Checker) Model(ctx context.Context, m adjoint.Model, run adjoint.Run, scale float64) error {
	checks, err := adjoint.Conform(ctx, m, run, scale)
	if err != nil {
		return fmt.Errorf("testing the model's derivatives: %w", err)
	}
	k.print(fmt.Sprintf("The model, over %d steps", run.Steps), checks)
	return nil
}

// Methods tests the gradient of each of c's methods on the window w from carry.
func (k *Checker) Methods(ctx context.Context, c *casefile.Case, p assim.Problem, carry assim.Carry, w assim.Window) error {
	for _, method := range c.Assimilation.Methods {
		checks, err := checkCost(ctx, Options(c.Assimilation, method), p, carry, w)
		if err != nil {
			return fmt.Errorf("testing the gradient of %s: %w", method, err)
		}
		k.print(fmt.Sprintf("The cost of %s, over %d steps and %d observations", method, w.Steps, len(w.Observations)), checks)
	}
	return nil
}

func checkCost(ctx context.Context, o assim.Options, p assim.Problem, carry assim.Carry, w assim.Window) ([]adjoint.Check, error) {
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

func (k *Checker) print(heading string, checks []adjoint.Check) {
	var b strings.Builder
	fmt.Fprintln(&b, heading)
	for _, check := range checks {
		k.count++
		if !check.Passed() {
			k.failed++
		}
		fmt.Fprintln(&b, " ", check)
	}
	fmt.Fprint(k.W, b.String())
}

// Verdict ends the listing. It is an error if any test failed.
func (k *Checker) Verdict() error {
	if k.failed > 0 {
		return fmt.Errorf("%d of %d derivative tests failed", k.failed, k.count)
	}
	fmt.Fprintf(k.W, "Derivative tests passed: %d of %d.\n", k.count, k.count)
	return nil
}
