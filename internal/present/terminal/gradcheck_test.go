package terminal

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"swe-da/adjoint"
)

func TestCheckerFailsOnlyAWrongDerivative(t *testing.T) {
	for slope, wantPass := range map[float64]bool{2: true, 2.1: false} {
		square := &adjoint.Small{
			State:    1,
			Advance:  func(dst, z, _ []float64, _ int) { dst[0] = z[0] * z[0] },
			Jacobian: func(dst *mat.Dense, z, _ []float64, _ int) { dst.Set(0, 0, slope*z[0]) },
		}
		var text strings.Builder
		checker := Checklist{W: &text}
		checks, err := adjoint.Conform(t.Context(), square, adjoint.Run{Steps: 2, State: []float64{1.1}}, 0)
		if err != nil {
			t.Fatal(err)
		}
		checker.Add("square", checks)
		if err := checker.End(); (err == nil) != wantPass {
			t.Errorf("slope %g: got %v after\n%s", slope, err, text.String())
		}
	}
}
