package evidence

import "math"

// Noise is how a gauge's errors are correlated in time. Of their variance the
// share Slow fades over Time, the share Tidal is a lasting error of the tide,
// and the rest is independent from reading to reading.
type Noise struct {
	Slow, Tidal float64
	Time        float64 // s
	Frequency   float64 // of the tide, rad/s
}

const (
	noiseParams = 3
	// leastWhite keeps a smooth series from being trusted to its last digit. With
	// less, the fit turns to the changes from reading to reading, and favours any model that is quiet.
	leastWhite = 0.1
	// usualTime is the middle of Time's prior, in seconds.
	usualTime = 3 * 3600
	// tidalTime is how long an error of the tide lasts: springs turn to neaps in a week.
	tidalTime = 7 * 86400
	// spreadOfNoise is the prior standard deviation of each parameter.
	spreadOfNoise = 2.0
)

// newNoise takes the logarithms of the two shares over the white one, and of Time over its usual value.
func newNoise(x []float64, frequency float64) Noise {
	slow, tidal := math.Exp(x[0]), math.Exp(x[1])
	scale := (1 - leastWhite) / (1 + slow + tidal)
	return Noise{Slow: scale * slow, Tidal: scale * tidal, Time: usualTime * math.Exp(x[2]), Frequency: frequency}
}

// Correlation is that of two different readings which lie lag seconds apart.
func (n Noise) Correlation(lag float64) float64 {
	return n.Slow*math.Exp(-lag/n.Time) + n.Tidal*math.Exp(-lag/tidalTime)*math.Cos(n.Frequency*lag)
}

// Repeated is the noise to assume in a window that follows others, where all of
// them together are the given multiple of its length. They share their tidal
// error, so each must count for less. It also returns the factor on the standard deviation.
func (n Noise) Repeated(multiple float64) (Noise, float64) {
	variance := 1 + n.Tidal*(multiple-1)
	n.Slow, n.Tidal = n.Slow/variance, n.Tidal*multiple/variance
	return n, math.Sqrt(variance)
}
