package sweep

import (
	"context"
	"testing"

	"swe-da/internal/format/results"
	"swe-da/internal/run/driver"
	"swe-da/internal/setup/experiment"
)

// Script has run stand in for the driver until the test ends.
func Script(t *testing.T, run func(context.Context, *experiment.Experiment, driver.Options) (*results.Results, error)) {
	runExperiment = run
	t.Cleanup(func() { runExperiment = driver.Run })
}
