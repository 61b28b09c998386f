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
