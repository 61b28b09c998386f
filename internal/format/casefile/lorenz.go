package casefile

import "slices"

// maxLorenzValues bounds the steps of a Lorenz run times the size of its state.
// A step's own scores count as stepValues more.
const (
	maxLorenzValues = 200_000_000
	stepValues      = 50
)

// Lorenz is the [lorenz] table, which stands in place of [mesh].
//
// Start and Observed are patterns: a short list is repeated along the state, so
// that one case serves a ring of any size.
type Lorenz struct {
	Model  int    `toml:"model" required:"yes"`         // 63 or 96
	Size   int    `toml:"size" check:"min=4,max=10000"` // of Lorenz-96; 0 for 40
	Scheme string `toml:"scheme" default:"'rk4'" oneof:"euler rk4"`

	// The constants are nil for their classic values.
	Sigma   *float64 `toml:"sigma"`
	Rho     *float64 `toml:"rho"`
	Beta    *float64 `toml:"beta"`
	Forcing *float64 `toml:"forcing"`

	// The initial state is Start, with Kick added to its middle component and
	// Gaussian noise of deviation StartNoise to all.
	Start      []float64 `toml:"start" required:"yes"`
	Kick       float64   `toml:"kick"`
	StartNoise float64   `toml:"start_noise" check:"nonnegative"`

	Observed []bool `toml:"observed" default:"[true]"`
	// ObserveStart gives a window the observations at its start in place of those at its end.
	ObserveStart bool `toml:"observe_start"`
	// RepeatNoise gives every window the noise of the first.
	RepeatNoise bool `toml:"repeat_noise"`

	// Score says which states the total is the mean over, from ScoreFrom on.
	Score     string   `toml:"score" default:"'steps'" oneof:"steps window-ends"`
	ScoreFrom Duration `toml:"score_from" check:"nonnegative"`

	Bound *LorenzBound `toml:"bound"`
}

// LorenzBound is the [lorenz.bound] table, which asks for the variance bound
// along runs from random starts.
type LorenzBound struct {
	Starts int `toml:"starts" default:"50" check:"positive,max=100000"`
	// Each component of a start is uniform between −Range and Range.
	Range float64 `toml:"range" default:"5" check:"positive"`
}

// Len is the number of components of the state.
func (l *Lorenz) Len() int {
	switch {
	case l.Model == 63:
		return 3
	case l.Size == 0:
		return 40
	}
	return l.Size
}

// Components lists the observed components, counted from 0.
func (l *Lorenz) Components() []int {
	var observed []int
	for i := range l.Len() {
		if l.Observed[i%len(l.Observed)] {
			observed = append(observed, i)
		}
	}
	return observed
}

func (l *Lorenz) check(c *Case) error {
	for _, check := range []func(*Case) error{l.checkModel, l.checkOtherTables, l.checkWindows, l.checkLength} {
		if err := check(c); err != nil {
			return err
		}
	}
	return nil
}

func (l *Lorenz) checkModel(c *Case) error {
	var err error
	switch l.Model {
	case 63:
		err = c.unused("lorenz", "for Lorenz-63", "size", "forcing")
	case 96:
		err = c.unused("lorenz", "for Lorenz-96", "sigma", "rho", "beta")
	default:
		err = c.Errorf("lorenz.model", "give 63 or 96", "there is no Lorenz model %d", l.Model)
	}
	if err != nil {
		return err
	}
	if err := l.checkPattern(c, "lorenz.start", len(l.Start)); err != nil {
		return err
	}
	if err := l.checkPattern(c, "lorenz.observed", len(l.Observed)); err != nil {
		return err
	}
	if !slices.Contains(l.Observed, true) {
		return c.Errorf("lorenz.observed", "make at least one entry true", "no component is observed")
	}
	return nil
}

// checkLorenzTruth refuses a truth that cannot be compared with the model.
func (c *Case) checkLorenzTruth(truth *Lorenz) error {
	if truth == nil || truth.Model != c.Lorenz.Model || truth.Len() != c.Lorenz.Len() {
		return c.Errorf("truth.lorenz", "give the model and the size in [lorenz] alone", "the truth must have the model's components, or the two cannot be compared")
	}
	return c.unused("truth.lorenz", "in the truth; give it in [lorenz]", "observed", "observe_start", "repeat_noise", "score", "score_from", "bound")
}

func (l *Lorenz) checkPattern(c *Case, key string, entries int) error {
	if entries == 0 || entries > l.Len() || l.Model == 63 && entries == 2 {
		return c.Errorf(key, "give one for each, or a pattern that repeats along the state", "%s has %d entries, and the model has %d components", key, entries, l.Len())
	}
	return nil
}

// checkOtherTables refuses the keys that only a coast has a use for.
func (*Lorenz) checkOtherTables(c *Case) error {
	for _, t := range []struct {
		table string
		keys  []string
	}{
		{"time", []string{"start"}},
		{"observations", []string{"quantity", "station", "units", "timezone", "date_order", "datum", "offsets", "keep_flagged", "source", "quality"}},
		{"truth", []string{"offsets"}},
		{"assimilation", []string{"friction", "bed", "tide", "datum", "uncertainty"}},
		{"assimilation.state", []string{"sigma_level", "sigma_velocity", "length"}},
		{"output", []string{"fields", "fields_every", "vtu", "adcirc", "harmonics", "harmonics_from"}},
	} {
		if err := c.unused(t.table, "in a Lorenz case", t.keys...); err != nil {
			return err
		}
	}
	if c.Given("assimilation.state") {
		return c.exactlyOne("assimilation.state", "sigma", "variance", "variance_ratio")
	}
	return nil
}

func (l *Lorenz) checkWindows(c *Case) error {
	if l.ScoreFrom > c.Time.Duration {
		return c.Errorf("lorenz.score_from", "make it earlier", "the score would start at %g, and the run ends at %g", l.ScoreFrom.Seconds(), c.Time.Duration.Seconds())
	}
	if !c.Given("assimilation") {
		if l.Score == "window-ends" {
			return c.Errorf("lorenz.score", `add [assimilation], or give "steps"`, "the case has no windows to score")
		}
		return c.unused("lorenz", "without [assimilation]", "repeat_noise", "bound")
	}
	if c.Assimilation == nil || !l.RepeatNoise && l.Bound == nil { // a truth's case has no windows
		return nil
	}
	key := "lorenz.repeat_noise"
	if l.Bound != nil {
		key = "lorenz.bound"
	}
	o := c.Observations
	if o == nil || o.File != "" {
		return c.Errorf(key, "give [truth], and [observations] with no file", "%s needs the regular observations of a twin experiment", key)
	}
	if err := c.multiple("observations.every", o.Every); err != nil {
		return err
	}
	if every := max(c.Steps(o.Every), 1); c.Steps(c.Assimilation.Window)%every != 0 {
		return c.Errorf(key, "make assimilation.window a multiple of observations.every", "%s needs the same number of observations in every window", key)
	}
	return nil
}

func (l *Lorenz) checkLength(c *Case) error {
	length := c.Time.Duration
	if c.Assimilation != nil {
		length += c.Assimilation.Forecast
	}
	if steps, most := float64(length/c.Time.Step), maxLorenzValues/(l.Len()+stepValues); steps > float64(most) {
		return c.Errorf("time.duration", "shorten the run, or lengthen time.step",
			"the run has %.4g steps, and the limit for %d components is %d", steps, l.Len(), most)
	}
	return nil
}
