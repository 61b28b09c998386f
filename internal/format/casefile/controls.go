package casefile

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
	Sigma float64 `toml:"sigma" required:"yes" check:"positive,max=1000"` // m
	// Relative adds this part of the depth to Sigma.
	Relative float64 `toml:"relative" check:"positive,max=1"`
	Length   float64 `toml:"length" check:"nonnegative"` // m; 0 for no correlation
}

// TideControl is the [assimilation.tide] table.
type TideControl struct {
	SigmaAmplitude float64 `toml:"sigma_amplitude" default:"0.2" check:"nonnegative,max=2"` // of its logarithm
	SigmaPhase     float64 `toml:"sigma_phase" default:"15" check:"nonnegative,max=180"`    // degrees
	// Length is the distance over which the correction varies along a boundary, in metres; 0 for one correction.
	Length float64 `toml:"length" check:"positive"`
	// Constituents names those to estimate. Empty means all.
	Constituents []string `toml:"constituents"`
}

// BoundaryControl is the [assimilation.boundary] table: a correction to the level of each open boundary.
type BoundaryControl struct {
	SigmaMean float64  `toml:"sigma_mean" default:"0.1" check:"nonnegative,max=100"` // m, of the part that lasts
	Sigma     float64  `toml:"sigma" default:"0.05" check:"nonnegative,max=100"`     // m, of the part that varies
	Time      Duration `toml:"time" default:"'12h'" check:"positive"`                // over which it varies
}

// WeatherControl is the [assimilation.weather] table: a correction to the wind's stress.
type WeatherControl struct {
	SigmaMean    float64  `toml:"sigma_mean" default:"0.2" check:"nonnegative,max=2"` // of a factor on the whole of it
	Sigma        float64  `toml:"sigma" default:"0.2" check:"nonnegative,max=2"`      // of its relative error along and across the wind
	SigmaStress  float64  `toml:"sigma_stress" check:"nonnegative,max=100"`           // Pa, of an error that is there in a calm too
	Length       float64  `toml:"length" check:"positive"`                            // m; 0 for a fifth of the mesh
	LengthStress float64  `toml:"length_stress" check:"positive"`                     // m, for SigmaStress; 0 for Length
	Time         Duration `toml:"time" default:"'6h'" check:"positive"`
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

func (t *TideControl) check(c *Case) error {
	if t.SigmaAmplitude == 0 && t.SigmaPhase == 0 {
		return c.Errorf("assimilation.tide", "make one of them positive, or remove this table", "sigma_amplitude and sigma_phase are both 0")
	}
	return nil
}

func (b *BoundaryControl) check(c *Case) error {
	const table = "assimilation.boundary"
	if b.SigmaMean == 0 && b.Sigma == 0 {
		return c.Errorf(table, "make one of them positive, or remove this table", "sigma_mean and sigma are both 0")
	}
	return c.resolves(table+".time", b.Time)
}

func (w *WeatherControl) check(c *Case) error {
	const table = "assimilation.weather"
	if w.SigmaMean == 0 && w.Sigma == 0 && w.SigmaStress == 0 {
		return c.Errorf(table, "make one of them positive, or remove this table", "sigma_mean, sigma and sigma_stress are all 0")
	}
	return c.resolves(table+".time", w.Time)
}

// resolves refuses a correction that varies faster than the model steps.
func (c *Case) resolves(key string, d Duration) error {
	if d < c.Time.Step {
		return c.Errorf(key, `a bare number is in seconds: write time = "6h"`, "%s, %v, is shorter than the step, %v", key, d, c.Time.Step)
	}
	return nil
}

func (c *Case) warnUncorrelated(table string) {
	if c.Mesh != nil && !c.Given(table+".length") {
		c.warn(c.Errorf(table, "add length, in metres: about the distance between gauges, or 0 if this is meant",
			"[%s] has no length, so each node is corrected on its own and the field will be rough", table))
	}
}
