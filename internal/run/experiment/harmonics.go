package experiment

import (
	"fmt"
	"io"
	"math"
	"strings"

	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
	"swe-da/internal/setup/tide"
)

// firstFitted is the first output time that the harmonic fit takes in.
func (s *study) firstFitted() int {
	return (s.c.Steps(s.c.Output.HarmonicsFrom) + s.every - 1) / s.every
}

// chooseWaves keeps those of the case's constituents that the output can tell
// apart, and warns of the others. Where there are none, it keeps the first.
func (s *study) chooseWaves() {
	span := s.timeOf((s.last/s.every - s.firstFitted()) * s.every)
	kept, dropped := tide.Resolvable(s.coast.Waves, span, s.timeOf(s.every))
	if s.waves = kept; len(dropped) == 0 {
		return
	}
	var names []string
	for _, wave := range dropped {
		names = append(names, wave.Name)
	}
	outcome := "so the fit leaves that out"
	if len(kept) == 0 {
		s.waves, outcome = dropped[:1], "so only "+names[0]+" is fitted, and is not to be trusted"
	}
	s.doubts.add(s.c.Errorf("output.harmonics", "run for longer, or make output.harmonics_from earlier or output.every shorter",
		"a record of %s at intervals of %s cannot resolve %s, %s",
		input.FormatDuration(span), input.FormatDuration(s.timeOf(s.every)), strings.Join(names, ", "), outcome))
}

// harmonics fits the case's constituents to the level at each station.
func (r *run) harmonics() []results.Harmonic {
	if len(r.waves) == 0 || r.err != nil {
		return nil
	}
	first := r.firstFitted()
	var times []float64
	for i := first; i < r.outputs(); i++ {
		times = append(times, r.timeOf(i*r.every))
	}
	var all []results.Harmonic
	levels := make([]float64, len(times))
	for station, s := range r.coast.Stations {
		for i := range levels {
			levels[i] = r.row(first+i, station)[0]
		}
		fit, err := tide.Analyse(times, levels, r.waves)
		if err != nil {
			r.doubts.add(r.c.Errorf("output.harmonics", "fit fewer constituents, or run for longer", "no harmonics for the run %s: %v", r.name, err))
			return nil
		}
		for _, h := range fit.Harmonics {
			all = append(all, results.Harmonic{Station: s.Name, Constituent: h.Name, Amplitude: h.Amplitude, Phase: h.Phase * 180 / math.Pi})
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
