package casefile

import (
	"math"
	"slices"
)

// Assimilation is the [assimilation] table.
type Assimilation struct {
	Methods []string `toml:"methods" default:"['4dvar']" oneof:"4dvar dc dc-wme"`
	// Window and Spinup have defaults where the program chooses the controls.
	Window Duration `toml:"window" check:"positive"`
	// Slide is how far each window starts after the last. 0 means Window: no overlap.
	Slide    Duration `toml:"slide" check:"positive"`
	Forecast Duration `toml:"forecast" check:"nonnegative"`
	// Spinup is how long the model runs before the first window.
	Spinup Duration `toml:"spinup" check:"nonnegative"`

	// Predicted is "joint" by default where parameters are estimated, else "propagated".
	Predicted string `toml:"predicted" oneof:"propagated static first joint"`
	// WME is "harmonic" by default where the program chooses the controls. Empty means "mean".
	WME   string  `toml:"wme" oneof:"mean harmonic"`
	Floor float64 `toml:"floor" default:"2" check:"min=1"`
	// Inflation is a factor on B, or "auto" to meet the variance bound with Gamma.
	Inflation NumberOr `toml:"inflation" default:"1" oneof:"auto" check:"positive,max=1e12"`
	Gamma     float64  `toml:"gamma" default:"0.1" check:"positive"`
	// Diagnostics asks for the variance bound and E(r), the latter from Samples draws.
	Diagnostics bool `toml:"diagnostics"`
	Samples     int  `toml:"samples" default:"10000" check:"min=2,max=1e8"`

	// Minimiser, Iterations, Tolerance and Rank are left to the method where they are zero.
	Minimiser  string  `toml:"minimiser" oneof:"lbfgs gauss-newton"`
	Iterations int     `toml:"iterations" check:"positive"`
	Tolerance  float64 `toml:"tolerance" check:"positive,max=1"`
	Rank       int     `toml:"rank" check:"positive"` // of the covariance that passes between windows
	// Uncertainty asks for error bars. It is on by default where parameters are estimated.
	Uncertainty bool `toml:"uncertainty"`
	// Memory bounds what a window's tape may keep.
	Memory Bytes `toml:"memory" default:"'2GB'" check:"positive"`

	// A control whose table is absent is not estimated. With none at all, the program chooses.
	State    *StateControl    `toml:"state"`
	Friction *FrictionControl `toml:"friction"`
	Bed      *BedControl      `toml:"bed"`
	Tide     *TideControl     `toml:"tide"`
	Boundary *BoundaryControl `toml:"boundary"`
	Weather  *WeatherControl  `toml:"weather"`
	Datum    *DatumControl    `toml:"datum"`
}

// Chooses reports whether the controls are left to the program.
func (a *Assimilation) Chooses() bool { return a.State == nil && !a.namesParameters() }

// Parameters reports whether anything but the initial state is estimated.
func (a *Assimilation) Parameters() bool { return a.State == nil || a.namesParameters() }

func (a *Assimilation) namesParameters() bool {
	return a.Friction != nil || a.Bed != nil || a.Tide != nil || a.Boundary != nil || a.Weather != nil || a.Datum != nil
}

func (a *Assimilation) check(c *Case) error {
	for i, method := range a.Methods {
		if slices.Contains(a.Methods[:i], method) {
			return c.Errorf("assimilation.methods", "list it once", "the method %q is listed twice", method)
		}
	}
	chooses := a.Chooses() && c.Lorenz == nil
	if chooses {
		a.setDefaults(c)
	}
	if a.Window == 0 {
		return c.Errorf("assimilation", `add window = "12h", or what suits`, "assimilation.window is missing")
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
	case c.Lorenz == nil:
	case a.Chooses():
		return c.Errorf("assimilation", "add [assimilation.state]", "there is nothing to estimate")
	case a.Boundary != nil || a.Weather != nil || a.WME == "harmonic":
		return c.unused("assimilation", "in a Lorenz case", "boundary", "weather", "wme")
	}
	return nil
}

// setDefaults gives windows of two tides, after a spin-up that outlasts the ramps.
func (a *Assimilation) setDefaults(c *Case) {
	const twoTides = 25 * 3600
	steps := func(d Duration) Duration { return Duration(math.Ceil(float64(d/c.Time.Step)-1e-9)) * c.Time.Step }
	if a.WME == "" {
		a.WME = "harmonic"
	}
	if a.Window == 0 {
		a.Window = steps(min(twoTides, c.Time.Duration))
	}
	for _, b := range c.Boundaries {
		if !c.Given("assimilation.spinup") {
			a.Spinup = max(a.Spinup, steps(min(1.5*b.Ramp, c.Time.Duration/3)))
		}
	}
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
