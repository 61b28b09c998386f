package coast

import (
	"fmt"
	"slices"
	"strings"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/setup/potential"
	"swe-da/internal/setup/tide"
	"swe-da/internal/setup/weather"
)

// readPotential follows readBoundaries, whose constituents and ramp it takes unless the case gives others.
func (b builder) readPotential() error {
	if !b.c.Physics.TidalPotential {
		return nil
	}
	given := b.c.Physics.Potential
	if given == nil {
		given = &casefile.Potential{}
	}
	listed := given.Tide
	if listed == nil {
		listed = b.boundaryPotential()
	}
	for i, w := range listed {
		key := "physics.tidal_potential"
		if given.Tide != nil {
			key = fmt.Sprintf("physics.potential.tide.%d", i)
		}
		wave, err := b.potentialWave(key, w)
		if err != nil {
			return err
		}
		b.potential = append(b.potential, wave)
	}
	if given.Loading != "" {
		warnings, err := potential.ReadLoading(string(given.Loading), b.Mesh, b.partNodes(), b.potential)
		if err != nil {
			return err
		}
		b.warn(warnings...)
	}
	b.Config.Potential = potential.New(b.potential, onPart(b.Part, b.LonLat, 1), b.potentialRamp(given).At)
	return nil
}

func (b builder) potentialRamp(given *casefile.Potential) weather.Ramp {
	ramp := weather.Ramp{}
	for _, boundary := range b.Config.Boundaries {
		if boundary.Tide != nil && boundary.Ramp > ramp.Length {
			ramp = weather.Ramp{Start: boundary.RampStart, Length: boundary.Ramp}
		}
	}
	if given.Ramp != nil {
		ramp = weather.Ramp{Length: given.Ramp.Seconds()}
	}
	if b.c.Given("physics.potential.ramp_start") {
		ramp.Start = given.RampStart.Seconds()
	}
	return ramp
}

// boundaryPotential lists the boundaries' astronomical constituents, with any
// arguments that they are given, or the eight main ones if there are none.
func (b builder) boundaryPotential() (waves []casefile.PotentialWave) {
	add := func(w casefile.PotentialWave) {
		_, _, astronomical := potential.Equilibrium(w.Name)
		if astronomical && !slices.ContainsFunc(waves, func(old casefile.PotentialWave) bool { return strings.EqualFold(old.Name, w.Name) }) {
			waves = append(waves, w)
		}
	}
	for i, boundary := range b.c.Boundaries {
		for j, t := range boundary.Tide {
			if b.c.Given(fmt.Sprintf("boundary.%d.tide.%d.equilibrium_argument", i, j)) {
				add(casefile.PotentialWave{Name: t.Name, Frequency: t.Frequency, Factor: t.Factor, Argument: &t.Argument})
			}
		}
	}
	for _, boundary := range b.Config.Boundaries {
		for _, t := range boundary.Tide {
			add(casefile.PotentialWave{Name: t.Name})
		}
	}
	if waves == nil {
		for _, name := range potential.Main {
			add(casefile.PotentialWave{Name: name})
		}
	}
	return waves
}

func (b builder) potentialWave(key string, given casefile.PotentialWave) (potential.Wave, error) {
	wave := potential.Wave{Name: given.Name, Factor: 1}
	amplitude, earthTide, known := potential.Equilibrium(given.Name)
	if !known && (given.Amplitude == nil || given.Frequency == 0 || given.Argument == nil) {
		return wave, b.c.Errorf(key, "give its amplitude, frequency and equilibrium_argument", "%s is no constituent of the tidal potential that we know", input.Quote(given.Name))
	}
	wave.Frequency, _ = tide.Frequency(given.Name)
	switch {
	case given.Argument != nil:
		wave.Argument = *given.Argument * degree
	case b.c.Time.Start.IsZero():
		return wave, b.c.Errorf(key, "set time.start, or give each constituent its equilibrium_argument", "the tidal potential of %s needs the run's date", given.Name)
	default:
		wave.Factor, wave.Argument, _ = tide.Astronomy(given.Name, b.c.Time.Start, b.c.Time.Start)
	}
	if given.Frequency > 0 {
		wave.Frequency = given.Frequency
	}
	if given.Factor > 0 {
		wave.Factor = given.Factor
	}
	if given.Amplitude != nil {
		amplitude = *given.Amplitude
	}
	if given.EarthTide != nil {
		earthTide = *given.EarthTide
	}
	wave.Amplitude = amplitude * earthTide
	return wave, nil
}
