package driver

import (
	"fmt"
	"io"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/tide"
)

// harmonics fits the case's constituents to the level at each station.
func (c *coastRecorder) harmonics() []results.Harmonic {
	r, first := c.r, c.Output.FirstFitted
	if len(c.Output.Waves) == 0 || r.err != nil {
		return nil
	}
	var times []float64
	for i := first; i < r.outputs(); i++ {
		times = append(times, r.TimeOf(i*r.Every))
	}
	var all []results.Harmonic
	levels := make([]float64, len(times))
	for station, s := range r.Stations {
		for i := range levels {
			levels[i] = c.row(first+i, station)[0]
		}
		fit, err := tide.Analyse(times, levels, c.Output.Waves)
		if err != nil {
			r.warn(r.Case.Errorf("output.harmonics", "fit fewer constituents, or run for longer", "no harmonics for the run %s: %v", r.name, err))
			return nil
		}
		for _, h := range fit.Harmonics {
			amplitude, phase := c.AsPublished(h)
			all = append(all, results.Harmonic{Station: s.Name, Constituent: h.Name, Amplitude: amplitude, Phase: phase})
		}
	}
	return all
}

func writeHarmonics(w io.Writer, harmonics []results.Harmonic) error {
	_, err := fmt.Fprintln(w, "station,constituent,amplitude,phase")
	for i := 0; i < len(harmonics) && err == nil; i++ {
		h := harmonics[i]
		_, err = fmt.Fprintf(w, "%s,%s,%.6f,%.3f\n", input.Cell(h.Station), input.Cell(h.Constituent), h.Amplitude, h.Phase)
	}
	return err
}
