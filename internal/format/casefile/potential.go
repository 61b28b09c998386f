package casefile

// Potential is the table physics.potential: the tidal potential, as far as the
// boundaries and the date are not to decide it.
type Potential struct {
	Ramp      *Duration       `toml:"ramp" check:"nonnegative"`
	RampStart Duration        `toml:"ramp_start" check:"min=-1e11"`
	Tide      []PotentialWave `toml:"tide"`
	// Loading is a fort.24, with each constituent's self-attraction and loading.
	Loading Path `toml:"loading"`
}

// PotentialWave is a constituent of the equilibrium tide. Its name gives what is left out.
type PotentialWave struct {
	Name      string   `toml:"name" required:"yes"`
	Frequency float64  `toml:"frequency" check:"positive,max=0.001"` // rad/s
	Amplitude *float64 `toml:"amplitude" check:"min=-10,max=10"`     // m
	EarthTide *float64 `toml:"earth_tide" check:"nonnegative,max=2"` // 1 + k − h
	Factor    float64  `toml:"nodal_factor" check:"positive,max=100"`
	Argument  *float64 `toml:"equilibrium_argument" check:"min=-1e6,max=1e6"` // degrees
}

func (*PotentialWave) shortKey(*value) string { return "name" }
