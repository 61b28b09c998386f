package casefile

import "slices"

// StateControl is the [assimilation.state] table: the prior of the initial state.
type StateControl struct {
	SigmaLevel    float64 `toml:"sigma_level" check:"positive,max=1000"`    // m; 0 leaves the level alone
	SigmaVelocity float64 `toml:"sigma_velocity" check:"positive,max=1000"` // m/s; 0 leaves the velocity alone
	Length        float64 `toml:"length" check:"nonnegative"`               // m; 0 for no correlation

	// A Lorenz model takes one of these three instead.
	Sigma         float64 `toml:"sigma" check:"positive"`
	Variance      float64 `toml:"variance" check:"positive"`
	VarianceRatio float64 `toml:"variance_ratio" check:"positive"` // to the observations' variance
}

// FrictionControl is the [assimilation.friction] table.
type FrictionControl struct {
	Sigma  float64 `toml:"sigma" required:"yes" check:"positive,max=5"` // of the coefficient's logarithm
	Length float64 `toml:"length" check:"nonnegative"`                  // m; 0 for no correlation
	// Zones, where given, has one factor estimated for each of its values.
	Zones *Field `toml:"zones"`
}

// BedControl is the [assimilation.bed] table.
type BedControl struct {
	Sigma  float64 `toml:"sigma" required:"yes" check:"positive,max=1000"` // m
	Length float64 `toml:"length" check:"nonnegative"`                     // m; 0 for no correlation
}

// TideControl is the [assimilation.tide] table.
type TideControl struct {
	SigmaAmplitude float64 `toml:"sigma_amplitude" default:"0.2" check:"nonnegative,max=2"` // of its logarithm
	SigmaPhase     float64 `toml:"sigma_phase" default:"15" check:"nonnegative,max=180"`    // degrees
	// Constituents names those to estimate. Empty means all.
	Constituents []string `toml:"constituents"`
}

// DatumControl is the [assimilation.datum] table.
type DatumControl struct {
	Sigma float64 `toml:"sigma" default:"0.2" check:"positive,max=1000"` // m
	// Stations names the gauges whose datum is in doubt. Empty means all that are assimilated.
	Stations []string `toml:"stations"`
}

func (s *StateControl) check(c *Case) error {
	const table = "assimilation.state"
	if c.Mesh == nil {
		return nil
	}
	const fix = "give sigma_level, in m, and sigma_velocity, in m/s"
	if keys := c.given(table, "sigma", "variance", "variance_ratio"); len(keys) > 0 {
		return c.Errorf(table+"."+keys[0], fix, "%s.%s is for a Lorenz model", table, keys[0])
	}
	if s.SigmaLevel == 0 && s.SigmaVelocity == 0 {
		return c.Errorf(table, fix, "the initial state has no standard deviation")
	}
	return nil
}

func (f *FrictionControl) check(c *Case) error {
	const table = "assimilation.friction"
	if f.Zones != nil {
		return c.unused(table, "with zones", "length")
	}
	c.warnUncorrelated(table)
	return nil
}

func (*BedControl) check(c *Case) error {
	c.warnUncorrelated("assimilation.bed")
	return nil
}

func (c *Case) warnUncorrelated(table string) {
	if c.Mesh != nil && !c.Given(table+".length") {
		c.warn(c.Errorf(table, "add length, in metres: about the distance between gauges, or 0 if this is meant",
			"[%s] has no length, so each node is corrected on its own and the field will be rough", table))
	}
}

func (a *Assimilation) check(c *Case) error {
	for i, method := range a.Methods {
		if slices.Contains(a.Methods[:i], method) {
			return c.Errorf("assimilation.methods", "list it once", "the method %q is listed twice", method)
		}
	}
	if err := a.checkTimes(c); err != nil {
		return err
	}
	if a.Predicted == "" {
		a.Predicted = "propagated"
		if a.Parameters() {
			a.Predicted = "joint"
		}
	}
	if !c.Given("assimilation.uncertainty") {
		a.Uncertainty = a.Parameters()
	}
	switch {
	case len(a.Methods) == 0:
	case c.Observations == nil:
		return c.Errorf("assimilation", "add [observations] with a file, or with [truth] for a twin experiment", "there is nothing to assimilate")
	case a.State == nil && !a.Parameters():
		return c.Errorf("assimilation", "add [assimilation.state], or a table for friction, bed, tide or datum", "there is nothing to estimate")
	}
	return nil
}

func (a *Assimilation) checkTimes(c *Case) error {
	for _, err := range []error{
		c.multiple("assimilation.window", a.Window), c.multiple("assimilation.slide", a.Slide),
		c.roundUp("assimilation.forecast", &a.Forecast), c.roundUp("assimilation.spinup", &a.Spinup),
	} {
		if err != nil {
			return err
		}
	}
	switch {
	case c.Steps(a.Slide) > c.Steps(a.Window):
		return c.Errorf("assimilation.slide", "make it no longer than the window", "windows of %v that slide by %v leave gaps", a.Window, a.Slide)
	case a.Spinup >= c.Time.Duration:
		return c.Errorf("assimilation.spinup", "shorten it, or lengthen time.duration", "a spin-up of %v leaves no time to assimilate in a run of %v", a.Spinup, c.Time.Duration)
	case c.Steps(a.Window) > c.Steps(c.Time.Duration):
		c.warn(c.Errorf("assimilation.window", "", "the window, %v, is longer than the run, %v, and ends with it", a.Window, c.Time.Duration))
	}
	return nil
}
