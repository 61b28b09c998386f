package coast

import (
	"math"
	"slices"
	"strings"

	"swe-da/internal/setup/tide"
)

// AsPublished returns a fitted harmonic's amplitude and its phase in degrees, with
// the case's nodal factor and equilibrium argument for that constituent taken out.
func (co *Coast) AsPublished(h tide.Harmonic) (amplitude, phase float64) {
	o := co.Case.Output
	amplitude, phase = h.Amplitude, h.Phase/degree
	i := slices.IndexFunc(o.Harmonics, func(name string) bool { return strings.EqualFold(name, h.Name) })
	if i >= 0 && o.HarmonicsFactors != nil {
		amplitude /= o.HarmonicsFactors[i]
	}
	if i >= 0 && o.HarmonicsArguments != nil {
		phase += o.HarmonicsArguments[i]
	}
	return amplitude, phase - 360*math.Floor(phase/360)
}
