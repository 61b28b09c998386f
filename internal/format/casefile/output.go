package casefile

// Output is the [output] table.
type Output struct {
	// Every is the interval of stations.csv, a whole number of steps. The default
	// is about an hour, but at most a dozen steps.
	Every Duration `toml:"every" check:"positive"`
	// Fields asks for fields.nc, and FieldsEvery, by default Every, is its interval and the VTU's.
	Fields      bool     `toml:"fields" default:"true"`
	FieldsEvery Duration `toml:"fields_every" check:"positive"`
	VTU         bool     `toml:"vtu"`
	ADCIRC      bool     `toml:"adcirc"` // fort.61 and fort.63
	Report      bool     `toml:"report" default:"true"`
	// Harmonics names the constituents to fit at the stations, from HarmonicsFrom on.
	// By default that is the second half of the run.
	Harmonics     []string `toml:"harmonics"`
	HarmonicsFrom Duration `toml:"harmonics_from" check:"nonnegative"`
	// HarmonicsFactors divide the fitted amplitudes, and HarmonicsArguments, in degrees, are added to the phases.
	HarmonicsFactors   []float64 `toml:"harmonics_factors" check:"positive,max=100"`
	HarmonicsArguments []float64 `toml:"harmonics_arguments" check:"min=-1e6,max=1e6"`
}

func (o *Output) check(c *Case) error {
	if o.Every == 0 {
		o.Every = c.hourly()
	}
	if err := c.roundUp("output.every", &o.Every); err != nil {
		return err
	}
	if o.FieldsEvery == 0 {
		o.FieldsEvery = o.Every
	}
	for i, values := range [][]float64{o.HarmonicsFactors, o.HarmonicsArguments} {
		if key := []string{"output.harmonics_factors", "output.harmonics_arguments"}[i]; values != nil && len(values) != len(o.Harmonics) {
			return c.Errorf(key, "give one for each constituent", "%s has %d values, and output.harmonics has %d", key, len(values), len(o.Harmonics))
		}
	}
	late := o.HarmonicsFrom >= c.Time.Duration
	if late {
		c.warn(c.Errorf("output.harmonics_from", "it takes the second half of the run instead", "the harmonic fit would start at %v, and the run ends at %v", o.HarmonicsFrom, c.Time.Duration))
	}
	if late || len(o.Harmonics) > 0 && !c.Given("output.harmonics_from") {
		o.HarmonicsFrom = Duration(c.Steps(c.Time.Duration)/2) * c.Time.Step
	}
	return c.roundUp("output.fields_every", &o.FieldsEvery)
}
