package results

import "math"

// Run is the truth, the free run or one method's analysis.
type Run struct {
	Name    string  `json:"-"`
	Status  Status  `json:"status"`
	Error   string  `json:"error,omitempty"`
	Seconds float64 `json:"seconds"`   // wall time
	Reached float64 `json:"reached_s"` // model time

	// Days, Total and Forecast are scores against the truth of a twin experiment.
	Days     []Day  `json:"days,omitempty"`
	Total    *Score `json:"total,omitempty"`
	Forecast *Score `json:"forecast,omitempty"`

	Lorenz *LorenzScore `json:"lorenz,omitempty"`

	Stations []StationScore `json:"stations,omitempty"` // against the observations
	Holdout  *Holdout       `json:"holdout,omitempty"`
	Windows  []Window       `json:"windows,omitempty"`

	Harmonics []Harmonic `json:"harmonics,omitempty"`
	Constants []Constant `json:"constants,omitempty"`

	Choices []Choice `json:"choices,omitempty"`
	// Cautions say why the method's estimates cannot be taken at their word. Each is a warning too, with its remedy.
	Cautions []string `json:"cautions,omitempty"`

	// Inflation is the factor by which B was scaled to meet the variance bound.
	Inflation float64 `json:"inflation,omitempty"`
	// Estimates are the single numbers that the run estimated, and Fields the nodal ones.
	Estimates []Estimate `json:"estimates,omitempty"`
	Fields    []Field    `json:"fields,omitempty"`

	// Times are the output times, and Series has an entry for each station.
	Times  []float64 `json:"-"`
	Series []Series  `json:"-"`
	// Curves are scores against time, such as the RMSE over the whole state.
	Curves []Curve `json:"-"`
	// States is a Lorenz model's whole state at each of the Times.
	States [][]float64 `json:"-"`
}

// Assimilates reports whether the run is a method's.
func (r *Run) Assimilates() bool { return r.Name != Truth && r.Name != Free }

// Score compares a run with the truth: RMSE over the whole state, and the
// relative misfit at the stations.
type Score struct {
	RMSE   float64 `json:"rmse"`
	Misfit float64 `json:"misfit"`
}

// OrNaN returns the score, or NaNs where there is none.
func (s *Score) OrNaN() Score {
	if s == nil {
		return Score{math.NaN(), math.NaN()}
	}
	return *s
}

// Day is the score at the end of a day, counted from 1.
type Day struct {
	Day int `json:"day"`
	Score
}

// StationScore compares a run with one station's observations.
type StationScore struct {
	Name    string  `json:"name"`
	Holdout bool    `json:"holdout"`
	RMSE    float64 `json:"rmse"`
	Bias    float64 `json:"bias"`  // run minus observed
	Skill   float64 `json:"skill"` // Willmott's index of agreement: 1 is perfect
	Count   int     `json:"count"`
	// Quantity is empty where it is that of the Results.
	Quantity string `json:"quantity,omitempty"`
	// TruthRMSE is against a twin's truth, at every step of the duration.
	// ForecastRMSE is after it: against the truth, or else against the observations.
	TruthRMSE    float64 `json:"truth_rmse,omitempty"`
	ForecastRMSE float64 `json:"forecast_rmse,omitempty"`
}

// Holdout scores a run at all the held-out stations together.
type Holdout struct {
	RMSE float64 `json:"rmse"`
	// Coverage is the share of the observations within the 90% band of Series.Total,
	// and HalfWidth that band's mean. Both are absent where the run has no bands.
	Coverage  *float64 `json:"coverage,omitempty"`
	HalfWidth float64  `json:"half_width,omitempty"`
}

// Share returns the Coverage, or NaN where there is none.
func (h *Holdout) Share() float64 {
	if h == nil || h.Coverage == nil {
		return math.NaN()
	}
	return *h.Coverage
}

// Z90 is the half-width of a 90% band, in standard deviations.
const Z90 = 1.645

// Constant sets a run's tide against one of a gauge's harmonic constants.
type Constant struct {
	Station     string   `json:"station"`
	Holdout     bool     `json:"holdout"`
	Constituent string   `json:"constituent"`
	With        []string `json:"with,omitempty"` // smaller ones that the run is too short to tell from it
	Amplitude   float64  `json:"amplitude"`      // the gauge's
	Phase       float64  `json:"phase"`          // the gauge's Greenwich lag, in degrees
	// The errors are the run's less the gauge's, and Distance is that between the two as vectors.
	AmplitudeError float64 `json:"amplitude_error"`
	PhaseError     float64 `json:"phase_error"`
	Distance       float64 `json:"distance"`
}

// Choice is a setting that the program made. Key and Value are as a case file has them.
type Choice struct {
	Key   string `json:"key"`
	Value string `json:"value"`
	Why   string `json:"why,omitempty"`
}

// Harmonic is the part Amplitude · cos(ωt − Phase) of the level at a station.
type Harmonic struct {
	Station     string  `json:"station"`
	Constituent string  `json:"constituent"`
	Amplitude   float64 `json:"amplitude"`
	Phase       float64 `json:"phase"` // degrees
}

// Window is one assimilation window.
type Window struct {
	Start             float64 `json:"start_s"`
	End               float64 `json:"end_s"`
	Observations      int     `json:"observations"`
	CostInitial       float64 `json:"cost_initial"`
	CostFinal         float64 `json:"cost_final"`
	Iterations        int     `json:"iterations"`
	Converged         bool    `json:"converged"`
	RaisedEigenvalues int     `json:"raised_eigenvalues"`
	Problem           string  `json:"problem,omitempty"` // why it did not converge

	// Costs is the cost at the start and after each iteration.
	Costs []float64 `json:"-"`
	// Eigenvalues are those of the whitened predicted covariance L, largest
	// first, before any was raised to Floor. The noise is at 1.
	Eigenvalues []float64 `json:"eigenvalues,omitempty"`
	Floor       float64   `json:"floor,omitempty"`
	// EigenvalueCount is how many L has. Eigenvalues may list fewer.
	EigenvalueCount int `json:"eigenvalue_count,omitempty"`
	// Inflation is the factor on the state's part of B, where the case asks for one.
	Inflation float64 `json:"inflation,omitempty"`
	// Shortfall is the further factor that the bound asks for, where automatic inflation stopped short of it.
	Shortfall float64 `json:"inflation_shortfall,omitempty"`
	// BoundFactor is the paper's bound over the background variance: at most 1 where it is met.
	BoundFactor float64 `json:"variance_bound_factor,omitempty"`
	// Undiagnosed says why a diagnostic that was asked for is missing.
	Undiagnosed string `json:"undiagnosed,omitempty"`
	// Bound is the least background variance that the paper's bound allows.
	Bound float64 `json:"variance_bound,omitempty"`
	// Gamma is the γ at which the background variance just meets that bound.
	Gamma float64 `json:"gamma,omitempty"`
	// Ratio is E(r), which is near 1 where the data lie within the predicted spread.
	Ratio *Mean `json:"expected_ratio,omitempty"`
}

// Mean is a Monte Carlo estimate.
type Mean struct {
	Value         float64 `json:"value"`
	StandardError float64 `json:"standard_error"`
}

// Estimate is one estimated number, such as a gauge's offset.
type Estimate struct {
	Control        string  `json:"control"` // "friction", "tide" or "datum"
	Name           string  `json:"name"`    // such as "open1 M2 amplitude", or a station
	Unit           string  `json:"unit"`
	Prior          float64 `json:"prior"`
	PriorDeviation float64 `json:"prior_deviation"`
	Value          float64 `json:"value"`
	Deviation      float64 `json:"deviation"`
}

// Field is an estimated nodal field. summary.json has only its range.
type Field struct {
	Control string  `json:"control"` // "friction" or "bed"
	Name    string  `json:"name"`    // such as "Manning's n"
	Unit    string  `json:"unit"`
	Min     float64 `json:"min"`
	Mean    float64 `json:"mean"`
	Max     float64 `json:"max"`
	// PriorMean and MeanDeviation are the means of Prior and of Deviation over the nodes.
	PriorMean     float64 `json:"prior_mean"`
	MeanDeviation float64 `json:"mean_deviation"`

	Prior     []float64 `json:"-"`
	Value     []float64 `json:"-"`
	Deviation []float64 `json:"-"` // in Unit; nil where unknown
	Truth     []float64 `json:"-"` // nil unless a twin's truth has the same field
}

// Series is what a run gives at one station, at the run's Times.
type Series struct {
	Values []float64 // of Results.Quantity, with the gauge's estimated offset
	// Deviation is the standard deviation of each value; nil where unknown.
	Deviation []float64
	// Total is that of a reading about it, with the model's and the gauge's errors counted too.
	Total []float64
}

// Curve is a named quantity against time.
type Curve struct {
	Name, Unit    string
	Times, Values []float64
}
