package results

import "math"

// LorenzScore holds the further scores of a method on a Lorenz twin. The bias of
// a state is the mean of its error over the components, divided by the standard
// deviation of the truth over all components and times.
type LorenzScore struct {
	BackgroundRMSE float64 `json:"background_rmse"`
	// PeakBias and PeakBackgroundBias are the largest sizes that the bias takes.
	PeakBias           float64 `json:"peak_bias"`
	PeakBackgroundBias float64 `json:"peak_background_bias"`
}

// OrNaN returns the scores, or NaNs where there are none.
func (s *LorenzScore) OrNaN() LorenzScore {
	if s == nil {
		return LorenzScore{math.NaN(), math.NaN(), math.NaN()}
	}
	return *s
}

// The names of a Lorenz run's Curves.
const (
	AnalysisRMSE   = "analysis RMSE"
	BackgroundRMSE = "background RMSE"
	AnalysisBias   = "analysis bias"
	BackgroundBias = "background bias"
)
