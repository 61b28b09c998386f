package terminal

import (
	"fmt"
	"io"

	"swe-da/adjoint"
)

// A Checklist prints tests of derivatives as they come, and counts them.
type Checklist struct {
	W             io.Writer
	count, failed int
}

// Add prints a group of tests.
func (k *Checklist) Add(heading string, checks []adjoint.Check) {
	fmt.Fprintln(k.W, heading)
	for _, check := range checks {
		if k.count++; !check.Passed() {
			k.failed++
		}
		fmt.Fprintln(k.W, " ", check)
	}
}

// End ends the listing. It is an error if any test failed.
func (k *Checklist) End() error {
	if k.failed > 0 {
		return fmt.Errorf("%d of %d derivative tests failed", k.failed, k.count)
	}
	fmt.Fprintf(k.W, "Derivative tests passed: %d of %d.\n", k.count, k.count)
	return nil
}
